"""The line that names company and measure, "Ash AG: Rights Issue", and the company where there is none."""

import re
from dataclasses import dataclass

from corpactions.notices.prose.dates import WRITTEN_DATE
from corpactions.notices.prose.kinds import ANY_CUE
from corpactions.notices.prose.labels import HEADINGS, HIGH_PRIORITY, LABELS
from corpactions.notices.prose.names import LEGAL_FORM, NAME, trimmed
from corpactions.notices.prose.traced import Traced, traced

LONGEST = 160
WEB_HEADING = r"(?i:corporate\s+actions|kapitalma(?:ß|ss)nahmen|find|trade)\s+"
HEADING = re.compile(
    rf"(?P<name>{WEB_HEADING})?(?:(?P<date>{WRITTEN_DATE})\s+)?(?:Eurex\n+)?(?:XEUR ?: ?)?"
    rf"(?:{HEADINGS['result']} ?: ?(?=\S))?"
)
# Where line ends were lost, a title begins after one of these.
START = rf"(?:^|(?<=[a-z]{{4}}\. )|(?<=(?:19|20)\d\d )|{HIGH_PRIORITY} |Vendor(?:s|en) )"
COMPANY = rf"(?P<company>(?!{HIGH_PRIORITY})\w[^:\n]{{1,79}}?)"
CUES = rf"(?i:{ANY_CUE}(?:(?:,| -| and| with| und| mit| &| ?/) ?(?:\w+ ){{0,2}}?{ANY_CUE}){{0,3}})"
REST = rf"(?P<rest>[^\n]{{0,{LONGEST}}})"
WITH_A_COLON = rf"{COMPANY}(?: ?: ?| - )(?P<measure>(?:[\w-]+ ){{0,3}}?{CUES}){REST}"
VERB = r"\b(?:has|have|will|is|are|announce[ds]|plans|pays|hat|wird|ist|The company|Die Gesellschaft|Dear)\b"
# Only the line after the heading may be a title with no colon.
UNDER_THE_HEADING = (
    re.compile(WITH_A_COLON),
    re.compile(
        rf"(?P<measure>{CUES})(?: of| der| von| for)? (?P<company>{NAME})(?P<rest>(?: by .*| durch .*)?)$",
        re.M,
    ),
    re.compile(rf"(?P<company>(?:(?!{VERB})[^\s:]+ ){{1,8}}?)(?P<measure>{CUES}){REST}"),
)
TITLE = re.compile(rf"(?={START}{WITH_A_COLON})", re.M)
ANY_TITLE = re.compile(rf"^{COMPANY} ?: ?(?P<measure>[A-ZÄÖÜ][^:\n]{{2,80}})$(?P<rest>)", re.M)
LABEL = re.compile(f"(?i:{'|'.join([*LABELS.values(), HEADINGS['result'], 'update.*'])})")
IN_A_SENTENCE = re.compile(
    rf"(?:[Tt]he company|(?:[Dd]ie|der) Gesellschaft) ({NAME}) "
    r"(?:has|will|announced|decided|today|hat|wird)\b"
)
TARGET = re.compile(rf"(?:to (?:acquire|take over)|offer to the shareholders of|(?:offer|bid) for) ({NAME})")
SUBJECT = re.compile(
    r"(?:[Tt]he compan(?:y|ies)|(?:[Dd]ie|der) Gesellschaft"
    rf"(?:en)?) ((?:[a-z]+ (?=(?:[A-Z]\w+ ){{0,2}}{LEGAL_FORM} ))?{NAME})"
    rf"|\b(?!The |Die |On |In )({NAME}(?<=\w) {LEGAL_FORM}) (?:[a-z]+s|will|[a-z]+ed|today|wird|[a-z]+t)\b"
)


@dataclass(frozen=True)
class Title:
    company: Traced
    measure: Traced


def has_web_heading(text: str) -> bool:
    heading = HEADING.match(text)
    return bool(heading and (heading["date"] or heading["name"]))


def title_in(text: Traced, *, any_measure: bool) -> Title | None:
    start = heading.end() if (heading := HEADING.match(text)) else 0
    first_line = text[start:].partition("\n")[0]
    is_line = len(first_line) < LONGEST and not re.search(rf"{VERB}|[a-z]{{3}}\.$", first_line)
    for pattern in UNDER_THE_HEADING if has_web_heading(text) else UNDER_THE_HEADING[1:] * is_line:
        match = pattern.match(text, start)
        if (
            match
            and _is_a_name(match["company"])
            and (is_line or match["measure"][0].isupper() or ":" in match[0])
        ):
            return _title(match)
    found = [match for match in TITLE.finditer(text) if _is_a_name(match["company"])]
    if not found and any_measure:
        found = [match for match in ANY_TITLE.finditer(text, start, 600) if _is_a_name(match["company"])]
    if not found:
        return None
    # Other words may have run into the name. The title's second printing shows where it begins.
    same = [match for match in found if f" {found[0]['company']}".endswith(f" {match['company']}")]
    return _title(min(same, key=lambda match: len(match["company"])))


def _is_a_name(words: str) -> bool:
    return not LABEL.fullmatch(words) and not re.search(VERB, words)


def _title(match: re.Match[str]) -> Title:
    rest, measure = match["rest"], traced(match, "measure")
    is_line = len(rest) < LONGEST // 2 and not re.search(
        r"[a-z]{3}\.(?: |$)|\w\w\. |:(?![0-9])|[0-9]\.$", rest
    )
    if is_line and match.start("rest") == match.end("measure"):
        assert isinstance(match.string, Traced)
        measure = match.string.cut(match.start("measure"), match.end("rest"))
    return Title(traced(match, "company").trimmed(), measure.trimmed())


def without(title: Title, text: Traced) -> Traced:
    company, measure = re.escape(title.company), re.escape(title.measure)
    printed = (
        rf"{company}(?: ?: ?| - ){measure}|(?<![a-z] ){company} {measure}"
        rf"|\b{measure}(?: \w+)? {company}(?m:$)"
    )
    return text.sub(
        printed, "\n• \n" if has_web_heading(text) else "\n"
    )  # the mark ends the heading's sentence


def companies_in(text: Traced) -> list[Traced]:
    return [traced(match, 1) for match in IN_A_SENTENCE.finditer(text.flat())]


def target_of(text: Traced) -> Traced | None:
    """The company that is bid for."""
    return trimmed(traced(match, 1)) if (match := TARGET.search(text.flat())) else None


def subject_of(text: Traced) -> Traced | None:
    """The company that a text with no title is about: the target of an offer, or else the first one named."""
    if (target := target_of(text)) or not (match := SUBJECT.search(text.flat())):
        return target
    return trimmed(traced(match, match.lastindex or 1).sub(r" (?:and|und) .*", ""))

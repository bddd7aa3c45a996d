"""The line that names company and measure: "Ash AG: Rights Issue"."""

import re
from dataclasses import dataclass

from corpactions.notices.prose.kinds import ANY_CUE
from corpactions.notices.prose.labels import HIGH_PRIORITY, LABELS
from corpactions.notices.prose.tidying import flat

LONGEST = 160
# Where line ends were lost, a title begins after one of these.
START = rf"(?:^|(?<=[a-z]{{4}}\. )|(?<=(?:19|20)\d\d )|{HIGH_PRIORITY} |Vendor(?:s|en) )"
COMPANY = rf"(?P<company>(?!{HIGH_PRIORITY})\w[^:\n]{{1,79}}?)"
CUES = (
    rf"(?i:(?:[\w-]+ ){{0,3}}?{ANY_CUE}(?:(?:,| -| and| with| und| mit| &) (?:\w+ ){{0,2}}?{ANY_CUE}){{0,3}})"
)
TITLE = re.compile(
    rf"(?={START}{COMPANY}(?: ?: ?| - )(?P<measure>{CUES})(?P<rest>[^\n]{{0,{LONGEST}}}))", re.M
)
ANY_TITLE = re.compile(rf"^{COMPANY} ?: ?(?P<measure>[A-ZÄÖÜ][^:\n]{{2,80}})$", re.M)
LABEL = re.compile(f"(?i:{'|'.join(LABELS.values())})")
NAME = r"[A-ZÄÖÜ0-9][\w&'.+-]*(?: (?:[A-ZÄÖÜ0-9&][\w&'.+-]*|plc|of|de|di|und|and)){0,6}"
IN_A_SENTENCE = re.compile(
    rf"(?:[Tt]he company|(?:[Dd]ie|der) Gesellschaft) ({NAME}) (?:has|will|announced|decided|today"
    rf"|hat|wird)\b"
)


@dataclass(frozen=True)
class Title:
    company: str
    measure: str


def title_in(text: str, *, any_measure: bool) -> Title | None:
    found = [match for match in TITLE.finditer(text) if not LABEL.fullmatch(match["company"])]
    if not found and any_measure:
        found = [match for match in ANY_TITLE.finditer(text[:600]) if not LABEL.fullmatch(match["company"])]
    if not found:
        return None
    # Other words may have run into the name. The title's second printing shows where it begins.
    same = [match for match in found if f" {found[0]['company']}".endswith(f" {match['company']}")]
    best = min(same, key=lambda match: len(match["company"]))
    rest = best.groupdict().get("rest") or ""
    is_line = len(rest) < LONGEST // 2 and not re.search(r"\w\w\.(?: |$)|:", rest)
    return Title(best["company"].strip(), (best["measure"] + rest * is_line).strip())


def without(title: Title, text: str) -> str:
    return re.sub(rf"{re.escape(title.company)}(?: ?: ?| - ){re.escape(title.measure)}", "\n", text)


def companies_in(text: str) -> list[str]:
    return list(dict.fromkeys(IN_A_SENTENCE.findall(flat(text))))

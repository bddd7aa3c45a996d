"""The ratio. "1:10" alone has no direction: words, the printed formula or the printed result must give it."""

import re
from collections.abc import Callable, Iterator
from typing import NamedTuple

from corpactions.notices.findings import BODY, Findings
from corpactions.notices.ledger import Span
from corpactions.notices.prose.amounts import FIGURE, NUMBER, figure_of
from corpactions.notices.prose.document import ASIDE, COMPANY, Document
from corpactions.notices.prose.inventory import of_the_share
from corpactions.notices.prose.kinds import BONUS, CONSOLIDATION
from corpactions.notices.prose.traced import Traced, at, traced
from corpactions.notices.ratio import Ratio

FORMULA = "the printed formula"
FOR = r"for|per|to|against|für|je|pro|auf|gegen|statt|anstelle(?: von)?|stelle(?: von)?"
EACH = r"each|every|jede[rn]?|jeweils|je"
STOP = rf"(?:{FOR}|{EACH}|into|in|at|zu[mr]?|will|shall|wird|werden|with|the|der|die|held|and|price|ratio)\b"
NOUN = r"(?:(?:\S*-)?shares?(?:\(s\))?|\S*aktien?(?:\(n\))?|ones?)(?![\w-])"
ADJECTIVE = r"(?:old|existing|new|held|owned|alte?n?|neue?n?|junge?n?|bestehende?n?)\b"
# A figure after a word with a capital, or joined to letters, is part of a name.
WORD = r"(?:[^\s¤@,:;(0-9][^\s,]*|(?-i:(?!Aktion)[A-Z][^\s,.]* [0-9]+|[0-9]+[A-Za-z&][^\s,]*))"
QUANTITY = re.compile(
    rf"(?:\b(?P<for>{FOR}) )?(?:(?:\b(?P<each>{EACH}) )?(?P<number>{NUMBER}) |\b(?P<one>{EACH}|per|pro) )"
    rf"(?P<words>(?:(?!{STOP}){WORD} ){{0,7}}?{NOUN}|{ADJECTIVE}|(?<=[0-9] )(?=for (?:{EACH}) ))"
    rf"(?P<held> (?:\S+ ){{0,1}}?(?:held|they (?:hold|own)|owned))?",
    re.I,
)
OLD = (
    r"\b(?:old|existing|current|held|hold|own|owned|alt|alte|bestehend|bisherig|gehalten)(?:e[nr]?"
    r"|n)?\b|altaktie"
)
NEW = r"\b(?:new|consolidated|(?:neu|jung)(?:e[nr]?)?)\b"
ON_TOP = rf"\b(?:additional|further|extra|in addition|bonus|free|zusätzlich\w*|weitere\w*)\b|{BONUS}"
IN_PLACE = (
    r"\b(?:into|becomes?|replaced?|exchanged?|instead|in place|\w*geteilt|gesplittet|\w*stelle|\w*tauscht)\b"
    r"|\bwill (?:then )?(?:hold|own) \S+ shares\b"
)
BECOMES = r"\b(?:into|becomes?|replaced by|entitles?|in|zu|berechtig\w+|receives?|gets?|erh[aä]lt\w*)\b"
NEW_FOR_OLD = (
    rf"(?<![\w@.?])({FIGURE})(?:-for-| for |-für-)({FIGURE})(?= (?:\S+ ){{0,2}}(?:\S*split"
    r"|rights|bonus|consol|open|scrip|basis))"
    rf"|(?:(?<=ratio of )|(?<=basis of )|(?<=split )|(?<=consolidated ))({FIGURE})(?:-for-| for )({FIGURE})"
)
# As in "7 shares out of every 8." and "each share is split into 3."
NOUN_LEFT_OUT = r"(?:(?<=every [0-9])|(?<=every [0-9]{2})|(?<=into [0-9])|(?<=into [0-9]{2}))(?=[,.](?: |$))"
BARE = rf"({NUMBER}) ?(?::|zu|to|for|-to-) ?({FIGURE})(?![:\w%])"
LEADS_TO_A_RATIO = rf"(?:ratio|verhältnis|split|{CONSOLIDATION})\D{{0,40}}$"
PRINTED = rf"R ?= ?\(+ ?({FIGURE}) ?/ ?({FIGURE}) ?\) ?\* ?\(+ ?1 ?-"
BASKET = (
    rf"(?:basket|package|korb)[^.]{{0,60}}? (?P<old>1|1\.0+) (?:{COMPANY}|[^.0-9]{{0,40}}?)[ -]*"
    r"(?:share|aktie)\w*"
    rf"(?: of {COMPANY})?(?: \([^()]*\))? (?:and|und|plus|\+) (?P<new>{FIGURE}) (?P<shares>.*)"
)
MAX_BARE = 6


class Quantity(NamedTuple):
    figure: str
    is_old: bool | None
    match: re.Match[str]

    @property
    def digits(self) -> Span:
        return at(self.match, "number")


class Stated(NamedTuple):
    """Two figures that a notice gives as a ratio."""

    ratio: Ratio
    where: str
    at: Span


def claim_ratio(
    document: Document, findings: Findings, kind: str | None, is_borne_out: Callable[[Ratio], bool]
) -> list[Traced]:
    """Claims each reading. Returns the words for the shares that are received, which may name a company."""
    worded: list[tuple[Stated, Traced]] = []
    received: list[Traced] = []
    # The body goes first, so that its digits are the ones that are kept.
    for sentence, passage in sorted(document.sentences(without=ASIDE), key=lambda s: s[1].where != BODY):
        for pair, place, shares in _pairs(of_the_share(sentence), findings):
            if ratio := findings.parsed("ratio", _ratio, pair, place):
                worded.append((Stated(ratio, passage.where, place), sentence))
                received += [shares] if shares else []
                findings.ledger.account_for(place)
    bare = _bare(document, findings)
    for stated, sentence in worded:
        meant = _meant(stated.ratio, sentence, kind, bare, findings, is_borne_out)
        findings.claim("ratio", meant, stated.where, stated.at)
    if kind == "rights_issue":
        _claim_formula(document, findings)
    for match, _ in document.find(BASKET) if kind == "spin_off_basket" else ():
        place = findings.ledger.phrase(at(match), at(match, "old"), at(match, "new"))
        findings.read("ratio", _ratio, (match["old"], match["new"]), "the basket", place)
        received.append(traced(match, "shares"))
    consolidates = kind == "reverse_split" or (kind == "capital_repayment" and document.says(CONSOLIDATION))
    if kind == "capital_repayment" and not consolidates:
        for stated, _ in worded:
            findings.warn(f"Check that the shares are consolidated: {findings.ledger.quote(stated.at)}.")
    if bare and not findings.claimed("ratio") and not findings.doubts("ratio"):
        _direct(findings, bare[0], bool(consolidates), is_borne_out)
    _check_bare(findings, kind, bare)
    return received


def _ratio(pair: tuple[str, ...]) -> Ratio:
    return Ratio(figure_of(pair[0]), figure_of(pair[1]))


def _pairs(sentence: Traced, findings: Findings) -> Iterator[tuple[tuple[str, str], Span, Traced | None]]:
    """Old and new shares, where the sentence tells them apart."""
    sentence = sentence.sub(NOUN_LEFT_OUT, r"\g<0> shares")
    for match in re.finditer(NEW_FOR_OLD, sentence, re.I):
        yield (match[2] or match[4], match[1] or match[3]), at(match), None
    quantities = [found for match in QUANTITY.finditer(sentence) if (found := _quantity(match, sentence))]
    counted = [quantity for quantity in quantities if quantity.match["number"]]
    if len(counted) == 1:
        counted += [one for one in quantities if not one.match["number"] and one.is_old][:1]
    for first, second in zip(counted[::2], counted[1::2], strict=False):
        between = sentence[first.match.end() : second.match.start() + 3]
        if first.is_old is second.is_old is None and re.search(BECOMES, between, re.I):
            old, new = first, second
        elif first.is_old is not second.is_old:
            old, new = (first, second) if first.is_old or second.is_old is False else (second, first)
        else:
            continue
        place = findings.ledger.phrase(at(old.match).through(at(new.match)), old.digits, new.digits)
        yield (old.figure, new.figure), place, sentence.cut(new.match.start("words"))


def _quantity(match: re.Match[str], sentence: str) -> Quantity | None:
    words, before = match["words"] + (match["held"] or ""), sentence[: match.start()]
    is_old = None
    if re.search(OLD, words, re.I):
        is_old = True
    elif not words or re.search(f"{NEW}|{ON_TOP}", words, re.I):
        is_old = False
    elif match["each"] or match["one"] or (match["for"] or "to").lower() not in ("to", "auf", "gegen"):
        is_old = not re.search(r"(?:exchanged?|subscribe) $", before, re.I)
    is_after_a_price = re.search(r"¤\S+ $", before) and not re.search(f"{OLD}|{COMPANY}", words, re.I)
    # "EUR 4 per share" is a price, unless shares are received for that same share.
    if (
        not match["number"]
        and is_after_a_price
        and not re.search(r"(?:and|plus|und|sowie) (?:\w+ ){0,4}¤", sentence)
    ):
        return None
    return Quantity(match["number"] or "1", is_old, match)


def _meant(
    ratio: Ratio,
    sentence: str,
    kind: str | None,
    bare: list[Stated],
    findings: Findings,
    is_borne_out: Callable[[Ratio], bool],
) -> Ratio:
    """In a split or bonus issue, the new shares either come on top of the old or take their place."""
    if kind not in ("split", "bonus_issue"):
        return ratio
    if re.search(IN_PLACE, sentence, re.I) and not re.search(ON_TOP, sentence, re.I):
        return ratio
    if kind == "bonus_issue" or re.search(ON_TOP, sentence, re.I):
        return ratio.on_top()
    if is_borne_out(ratio.on_top()) or any(_either_way(ratio.on_top(), one.ratio) for one in bare):
        return ratio.on_top()
    if not bare and not re.search(NEW_FOR_OLD, sentence, re.I) and not is_borne_out(ratio):
        findings.warn("Check the ratio: the new shares are read as replacing the old, not as added to them.")
    return ratio


def _bare(document: Document, findings: Findings) -> list[Stated]:
    found = []
    for sentence, passage in document.sentences(without=ASIDE):
        for match in re.finditer(BARE, of_the_share(sentence), re.I):
            lead, rest = sentence[max(0, match.start() - 60) : match.start()], sentence[match.end() :]
            is_labelled = passage.label == "ratio" and not lead
            is_named = re.search(LEADS_TO_A_RATIO, lead, re.I) or re.match(
                r" (?:\S+ ){0,2}(?:\S*split|consol)", rest
            )
            if (is_labelled or is_named) and findings.ledger.is_open(at(match)):
                ratio = findings.parsed("ratio", _ratio, match.groups(), at(match))
                found += [Stated(ratio, passage.where, at(match))] if ratio else []
    return found[:MAX_BARE]


def _claim_formula(document: Document, findings: Findings) -> None:
    for match, _ in document.find(PRINTED):
        place = at(match, 1).through(at(match, 2))
        if (total := findings.parsed("ratio", _ratio, match.groups(), place)) and total.new > total.old:
            findings.claim("ratio", Ratio(total.old, total.new - total.old), FORMULA, place)
        elif total:
            findings.warn(
                f"Check the ratio: {FORMULA} has {traced(match, 1)} / {match[2]}, which is not below 1.",
                place,
            )


def _either_way(one: Ratio, other: Ratio) -> bool:
    return one.value in (other.value, 1 / other.value)


def _direct(
    findings: Findings, bare: Stated, consolidates: bool, is_borne_out: Callable[[Ratio], bool]
) -> None:
    """A consolidation can only leave fewer shares. Otherwise the printed result must fit one reading."""
    readings = [bare.ratio, Ratio(bare.ratio.new, bare.ratio.old)]
    if consolidates:
        fitting = [ratio for ratio in readings if ratio.value < 1]
    else:
        fitting = list(
            filter(is_borne_out, dict.fromkeys([*readings, *(ratio.on_top() for ratio in readings)]))
        )
    if len(fitting) == 1:
        findings.claim("ratio", fitting[0], bare.where, bare.at)
    else:
        quote = findings.ledger.quote(bare.at)
        findings.doubt("ratio", f"{quote} has no words or figures that settle its direction", bare.at)


def _check_bare(findings: Findings, kind: str | None, bare: list[Stated]) -> None:
    known: list[Ratio] = findings.claimed("ratio")
    if kind in ("split", "bonus_issue"):
        known += [Ratio(ratio.old, ratio.new - ratio.old) for ratio in known if ratio.new > ratio.old]
    for one, where, place in bare if known else ():
        agrees = any(_either_way(one, ratio) for ratio in known)
        if not agrees or (kind == "rights_issue" and one in known):
            findings.claim("ratio", one, f"{where}'s figures", place)
        elif kind == "rights_issue":
            findings.warn(
                f"The ratio is printed as {one}, but reads {known[0]} old to new. The words count.", place
            )
        else:
            findings.ledger.account_for(place)

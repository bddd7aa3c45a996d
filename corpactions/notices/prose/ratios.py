"""The ratio. Words, the printed formula or a stated R give its direction; "1:10" alone does not."""

import re
from collections.abc import Iterator
from decimal import Decimal
from fractions import Fraction
from typing import NamedTuple

from corpactions.notices.findings import BODY, Findings
from corpactions.notices.prose.amounts import FIGURE, NUMBER, figure_of
from corpactions.notices.prose.document import ASIDE, Document
from corpactions.notices.prose.kinds import BONUS
from corpactions.notices.ratio import Ratio

FORMULA = "the printed formula"
FOR = r"for|per|to|against|für|je|pro|auf|gegen|statt|anstelle(?: von)?|stelle(?: von)?"
EACH = r"each|every|jede[rn]?|jeweils|je"
STOP = rf"(?:{FOR}|{EACH}|into|in|at|zu[mr]?|will|shall|wird|werden|with|the|der|die|held|and|price|ratio)\b"
NOUN = r"(?:shares?(?:\(s\))?|\S*aktien?(?:\(n\))?|ones?)(?![\w-])"
ADJECTIVE = r"(?:old|existing|new|held|alte?n?|neue?n?|junge?n?|bestehende?n?)\b"
QUANTITY = re.compile(
    rf"(?:\b(?P<for>{FOR}) )?(?:(?:\b(?P<each>{EACH}) )?(?P<number>{NUMBER}) |\b(?P<one>{EACH}|per|pro) )"
    rf"(?P<words>(?:(?!{STOP})[^\s¤@,:;(0-9][^\s,]* ){{0,7}}?(?:[0-9]+ )??{NOUN}|{ADJECTIVE})"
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
)
BECOMES = r"\b(?:into|becomes?|replaced by|entitles?|in|zu|berechtig\w+|receives?|erh[aä]lt\w*)\b"
NEW_FOR_OLD = (
    rf"(?<![\w@.?])({FIGURE})(?:-for-| for |-für-)({FIGURE})(?= (?:\S+ ){{0,2}}(?:\S*split"
    rf"|rights|bonus|consol|open|scrip|basis))"
)
BARE = (
    rf"(?:ratio|verhältnis|split)\D{{0,40}}?({NUMBER}) ?(?::|zu|to|for) ?({FIGURE})"
    rf"|^({FIGURE}) ?: ?({FIGURE})"
)
PRINTED = rf"R ?= ?\(+ ?({FIGURE}) ?/ ?({FIGURE}) ?\) ?\* ?\(+ ?1 ?-"
STATED_R = r"\bR-? ?fa[ck]tor\b[^0-9¤@]{0,50}?([0-9]+\.[0-9]{1,8})\b"
HOLDING_KINDS = ("split", "bonus_issue", "reverse_split", "merger")


class Quantity(NamedTuple):
    figure: str
    is_old: bool | None
    match: re.Match[str]


def claim_ratio(document: Document, findings: Findings, kind: str | None) -> None:
    bare = _bare(document, findings)
    # The body goes first, so that its digits are the ones that are kept.
    for sentence, passage in sorted(document.sentences(without=ASIDE), key=lambda s: s[1].where != BODY):
        for pair in _pairs(sentence):
            if ratio := findings.parsed("ratio", _ratio, pair):
                findings.claim("ratio", _meant(ratio, sentence, kind, bare, findings), passage.where)
    for match, _ in document.find(PRINTED) if kind == "rights_issue" else ():
        if (total := findings.parsed("ratio", _ratio, match.groups())) and total.new > total.old:
            findings.claim("ratio", Ratio(total.old, total.new - total.old), FORMULA)
        elif total:
            findings.warn(
                f"Check the ratio: {FORMULA} has {total.old:f} / {total.new:f}, which is not below 1."
            )
    if kind in HOLDING_KINDS:
        _use_stated_r(document, findings, bare)
    _check_bare(findings, kind, bare)


def _ratio(pair: tuple[str, ...]) -> Ratio:
    return Ratio(figure_of(pair[0]), figure_of(pair[1]))


def _pairs(sentence: str) -> Iterator[tuple[str, str]]:
    """Old and new shares, where the sentence tells them apart."""
    for match in re.finditer(NEW_FOR_OLD, sentence, re.I):
        yield match[2], match[1]
    quantities = [
        quantity for match in QUANTITY.finditer(sentence) if (quantity := _quantity(match, sentence))
    ]
    counted = [quantity for quantity in quantities if quantity.match["number"]]
    if len(counted) == 1:
        counted += [quantity for quantity in quantities if not quantity.match["number"] and quantity.is_old][
            :1
        ]
    for first, second in zip(counted[::2], counted[1::2], strict=False):
        between = sentence[first.match.end() : second.match.start() + 3]
        if first.is_old is second.is_old is None and re.search(BECOMES, between, re.I):
            yield first.figure, second.figure
        elif first.is_old is not second.is_old:
            old, new = (first, second) if first.is_old or second.is_old is False else (second, first)
            yield old.figure, new.figure


def _quantity(match: re.Match[str], sentence: str) -> Quantity | None:
    words = match["words"] + (match["held"] or "")
    is_old = None
    if re.search(OLD, words, re.I):
        is_old = True
    elif re.search(f"{NEW}|{ON_TOP}", words, re.I):
        is_old = False
    elif match["each"] or match["one"] or (match["for"] or "to").lower() not in ("to", "auf", "gegen"):
        is_old = not re.search(r"(?:exchanged?|subscribe) $", sentence[: match.start()], re.I)
    if (
        not match["number"]
        and re.search(r"¤\S+ $", sentence[: match.start()])
        and not re.search(OLD, words, re.I)
    ):
        # "EUR 4 per share" is a price, unless shares are received for that same share.
        return (
            Quantity("1", is_old, match)
            if re.search(r"(?:and|plus|und|sowie) (?:\w+ ){0,4}¤", sentence)
            else None
        )
    return Quantity(match["number"] or "1", is_old, match)


def _meant(
    ratio: Ratio, sentence: str, kind: str | None, bare: dict[Ratio, str], findings: Findings
) -> Ratio:
    """In a split or bonus issue, the new shares either come on top of the old or take their place."""
    if kind not in ("split", "bonus_issue"):
        return ratio
    if re.search(IN_PLACE, sentence, re.I) and not re.search(ON_TOP, sentence, re.I):
        return ratio
    if kind == "bonus_issue" or re.search(ON_TOP, sentence, re.I):
        return ratio.on_top()
    if any(_either_way(ratio.on_top(), one) for one in bare):
        return ratio.on_top()
    if not bare and not re.search(NEW_FOR_OLD, sentence, re.I):
        findings.warn("Check the ratio: the new shares are read as replacing the old, not as added to them.")
    return ratio


def _bare(document: Document, findings: Findings) -> dict[Ratio, str]:
    ratios: dict[Ratio, str] = {}
    for sentence, passage in document.sentences(without=ASIDE):
        for match in re.finditer(BARE, sentence, re.I):
            pair = tuple(filter(None, match.groups()))
            if (match[1] or passage.label == "ratio") and (ratio := findings.parsed("ratio", _ratio, pair)):
                ratios.setdefault(ratio, passage.where)
    return ratios


def _either_way(one: Ratio, other: Ratio) -> bool:
    return one.value in (other.value, 1 / other.value)


def _use_stated_r(document: Document, findings: Findings, bare: dict[Ratio, str]) -> None:
    """R is before over after, so it picks one reading of a bare ratio, and checks one in words."""
    readings = [ratio for one in bare for ratio in (one, Ratio(one.new, one.old))]
    for match, _ in document.find(STATED_R):
        stated, in_words = Decimal(match[1][:20]), findings.claimed("ratio")
        candidates = in_words or [*readings, *(ratio.on_top() for ratio in readings)]
        fitting = [r for r in candidates if abs(1 / r.value - Fraction(stated)) <= Fraction(1, 10**7)]
        if in_words and not fitting:
            findings.warn(f"Check the ratio: {in_words[0]} does not give the stated R-factor of {stated:f}.")
        elif fitting and not in_words:
            findings.claim("ratio", fitting[0])


def _check_bare(findings: Findings, kind: str | None, bare: dict[Ratio, str]) -> None:
    known: list[Ratio] = findings.claimed("ratio")
    if bare and not known and not findings.doubts("ratio"):
        findings.doubt("ratio", f"{next(iter(bare))} has no words that settle its direction")
    if kind in ("split", "bonus_issue"):
        known += [Ratio(ratio.old, ratio.new - ratio.old) for ratio in known if ratio.new > ratio.old]
    for one, where in bare.items() if known else ():
        if kind == "rights_issue" and (one in known or not any(_either_way(one, ratio) for ratio in known)):
            findings.claim("ratio", one, f"{where}'s figures")
        elif kind == "rights_issue":
            findings.warn(f"The ratio is printed as {one}, but reads {known[0]} old to new. The words count.")
        elif not any(_either_way(one, ratio) for ratio in known):
            findings.claim("ratio", one, f"{where}'s figures")

"""Which term each amount is. The nearest words before it say, unless some follow at once."""

import re
from collections.abc import Iterator, Mapping
from decimal import Decimal
from typing import NamedTuple

from corpactions.notices.findings import Findings
from corpactions.notices.money import AmountCollector
from corpactions.notices.prose.amounts import AMOUNT, FIGURE, money_of
from corpactions.notices.prose.dates import DATE
from corpactions.notices.prose.document import ASIDE, COMPANY, Document, Passage
from corpactions.notices.prose.figures import WHOLE_FIGURE
from corpactions.notices.prose.inventory import of_the_share
from corpactions.notices.prose.kinds import SPECIAL
from corpactions.notices.prose.ratios import FORMULA
from corpactions.notices.prose.traced import Traced, at, traced
from products.currencies import PENCE

ORDINARY = (
    r"(?:regular|ordinary|final|interim|annual|normal|quarterly|usual|basic)"
    r"(?: (?:(?!special|extra|bonus|additional|exceptional|supplementary)\w+ ){0,2}?dividends?"
    r"|(?: (?:1|payment|payout|distribution))?(?= of $| $))"
    r"|(?:regulär|ordentlich|normal)e[nr]?(?: \w*dividende|(?= von $))"
)
# None of these is a term. What they name is reported, unless it is known to be irrelevant.
SUM = r"\b(?:total\w*|aggregate|combined|volume|proceeds|insgesamt|gesamt\w+)(?: (?:\w+ )?dividend)?"
OTHER = (
    rf"{SUM}|(?:par|nominal) value(?! re)|nenn(?:wert|betrag)\b|\bnet\b|\bnetto|\bfees?\b|\btax\w*|premium of"
)
SHARE_PRICE = r"(?:closing|share|reference) (?:auction )?price|valued at|schluss\w*(?:kurs|preis)"
REPAYMENT = r"repayment of (?:the )?(?:par|nominal) value"
CASH = (
    rf"{SPECIAL}|\bcash\b|\bre(?:pay|turn|ceiv|duc)\w*|\bpa(?:y|id)\w*|\bdistribut\w+|\bbar\w*"
    rf"|\w*(?:zahl|schütt)\w+|\berh[aä]lt\w*|\bgets?\b|\bplus\b"
)
PRICE = r"\bprice|preis|\boffer\w*|\bbids?\b|consideration|compensation|\w*angebot|abfindung|\bbietet|\bbot\b"
CUES: Mapping[str | None, Mapping[str, str]] = {
    "rights_issue": {
        "dividend_disadvantage": r"dividend (?:disadvantage|difference)|dividendennachteil",
        "other": rf"{OTHER}|{SHARE_PRICE}|{ORDINARY}",
        "subscription_price": (
            r"(?:subscription|issue|offer|purchase|exercise) price|(?:bezugs|ausgabe)(?:preis|kurs)"
            r"|\b(?:at|for|zu(?: je)?|(?:at|for) a price of|zum (?:stück)?(?:preis|kurs) von(?: je)?) $"
        ),
    },
    "special_dividend": {
        "special_dividend": rf"{SPECIAL}|(?:special|extraordinary|extra)(?: 1| payment)?(?= of $| $)",
        "other": rf"{OTHER}|{SHARE_PRICE}",
        "ordinary_dividend": rf"{ORDINARY}|\bdividende?\b",
    },
    "capital_repayment": {"cash": rf"{REPAYMENT}|{CASH}", "other": rf"{ORDINARY}|{OTHER}|{SHARE_PRICE}"},
    "merger": {
        "other": rf"{ORDINARY}|\bdividende?s?\b|{OTHER}",
        "acquirer_price": SHARE_PRICE,
        "cash": rf"{CASH}|{PRICE}",
    },
    "delisting": {"other": rf"{ORDINARY}|{OTHER}", "reference_price": rf"{SHARE_PRICE}|{PRICE}"},
    "distribution": {"other": rf"{ORDINARY}|{OTHER}", "distributed_price": SHARE_PRICE, "cash": CASH},
}
# The words that may stand between a term's name and its amount. With any others, the reading is a doubt.
LINKS = (
    r"of|is|was|are|be|been|has|have|will|would|shall|to|at|a|an|the|its|their|in|as|for|per|each|every|and"
    r"|by|from|now|amount\w*|set|fixed|equal\w*|gross|new|old|existing|shares?|\w*holders|payment|dividend"
    r"|cash|capital|follows|back|out|(?:financial|fiscal|business) year|year|(?:19|20)[0-9]{2}|increased?"
    r"|raised|revised|reduced|changed|von|in|höhe|beträgt|betragen|liegt|bei|wird|wurde|ist|auf|je|pro|für"
    r"|die|der|das|eine[nrm]?|neuen?|aktien?|und"
    rf"|{COMPANY}|{DATE}"
)
CLOSELY = rf"(?:[\s,:(=-]|\b(?:{LINKS})(?!\w)|{COMPANY})*"
QUALIFIED = r"\b(?:regular|ordinary|special|regulär|ordentlich)"
OF_ANOTHER_TIME = (
    r"\b(?:last|previous|prior|next) (?:year|quarter)|\balready (?:been )?paid|vorjahr"
    r"|\b(?:later|earlier|separately|(?:different|another|own) (?:ex-? ?)?da(?:y|te)|später|früher)\b"
)
# What follows an amount may say that it is not the gross amount for one share.
NOT_FOR_ONE_SHARE = (
    r" (?:per|pro|je|for each|for every) (?:(?!1 )[0-9.]+ |(?:\w+ ){0,2}?"
    r"(?:AD[RS]|GDR|deposit[ao]ry|units?|lots?|contracts?|kontrakt)\b)"
    r"|(?: (?:per|pro|je|1) (?:share|aktie))?,? \(?(?:net|netto|after (?:\w+ )?tax|nach (?:abzug|steuern))\b"
)
MAY_BE_DECIMALS = r"(?<![0-9.,'])[0-9]{1,3}[.,][0-9]{3}(?![0-9]|[.,][0-9])"
OF_SHARES = r"share|aktie|holder|aktionär|\boffer|\bbid|angebot"
FOLLOWS = (
    r" (?:(?:per|pro|je|a) (?:share|aktie) )?"
    r"(?:(?:(?:is|are|will be) (?:considered|treated|regarded|deemed|classified)(?: as| to be)?"
    r"|as|is|als|in) )?(?:(?:an?|the|eine) )?"
)
PARTS_FOLLOW = r"[^¤]{0,30}\b(?:of which|includ|consist|compris|made up|davon|bestehend|einschlie|darin)"
PRINTED = rf"\( ?1 ?- ?\(+ ?({AMOUNT}|{FIGURE}) ?/|\+ ?\( ?({AMOUNT}|{FIGURE}) ?/"
AFTERWARDS = r"new|consolidated|remaining|resulting|surviving|post-\w+|neue|verbleibende|zusammengelegte"
EACH = rf"{AMOUNT} (?:[\w-]+ ){{0,4}}?(?:per|for each|for every|on each|je|pro|für jede|1) "
PER_NEW_SHARE = (
    rf"{EACH}(?:(?:{AFTERWARDS})|(?:\w+ ){{1,5}}?(?:after|following|remain\w*|left|nach)\b)"
    rf"|{EACH}share \(?(?:post-\w+|after\b)"
    rf"|\b(?:each|every|per|jede|je) (?:(?:{AFTERWARDS})\w* (?:\w+ )?(?:share|aktie)"
    rf"|share (?:\w+ )?(?:remain\w*|left))(?:,? \w+){{0,8}} {AMOUNT}"
)
PER_OLD_SHARE = (
    rf"{EACH}(?:old|original|existing|current|pre-\w+|alte|bisherige|bestehende"
    rf"|(?:\w+ ){{1,5}}?(?:before|prior))"
)
INSTALMENTS = r"instal+ments?|tranche[sn]?\b|\braten\b|teilbeträge"
# A figure with no unit is an amount only right after a term's name, and where it counts nothing.
UNITLESS = (
    rf"{WHOLE_FIGURE}(?! ?(?:%|:|/|per ?cent|→)| (?:for|to|zu) [0-9]"
    rf"| (?!per|each|a |je|pro)(?:\S+ ){{0,2}}\S*(?:share|aktie))"
)
NAMES_A_PRICE = r"(?:price|preis|kurs|dividende?|repayment|zahlung)(?: (?:of|is|will be|von|beträgt)|:) $"
PAID_BACK = r"(?: [^\s¤]+){0,4} (?:zurückgezahlt|ausgeschüttet|(?:is|will be) (?:repaid|returned))\b"
MAX_ADDED = 50
BOUGHT_AT = r"\b(?:at|for|zu(?: je)?) $"


class Assignment(NamedTuple):
    term: str
    amount: Traced
    is_sure: bool
    rest: str  # of the sentence


def gather_amounts(document: Document, findings: Findings, kind: str | None) -> AmountCollector:
    """An amount that no term's name leads to stays unaccounted for."""
    collector, cues = AmountCollector(findings), CUES.get(kind, {})
    found = [
        (one, sentence, passage.where)
        for sentence, passage in (document.sentences(without=ASIDE) if cues else ())
        for one in _assigned(of_the_share(sentence), passage, cues)
    ]
    totals = _totals([one for one, *_ in found])
    for one, sentence, where in found:
        if one.term != "other" and one.amount not in totals and findings.ledger.is_open(one.amount.place()):
            _claim(collector, one, sentence, where)
    for match, _ in document.find(PRINTED) if kind == "rights_issue" else ():
        if not collector.has("dividend_disadvantage"):
            place = at(match, match.lastindex or 1)
            price = findings.parsed("subscription_price", money_of, match[1] or match[2], place)
            collector.claim("subscription_price", price, FORMULA, place)
    if collector.has("special_dividend") and document.says(INSTALMENTS, without=ASIDE):
        collector.drop(
            "special_dividend", "is paid in instalments: give the one that goes ex on this ex date"
        )
    return collector


def _claim(collector: AmountCollector, assignment: Assignment, sentence: Traced, where: str) -> None:
    findings, (term, amount, is_sure, rest) = collector.findings, assignment
    place = amount.place()
    quote, context = map(findings.ledger.quote, (place, sentence.place()))
    money = findings.parsed(term, money_of, amount, place)
    collector.claim(term, money, where, place)
    if not is_sure:
        findings.warn(f"Check that {quote} is a term of the event, in {context}.")
    if re.match(NOT_FOR_ONE_SHARE, rest, re.I):
        collector.drop(term, f"may not be the gross amount for one share, in {context}")
    elif money and money.unit != PENCE and money.figure >= 1000 and re.search(MAY_BE_DECIMALS, quote):
        findings.doubt(term, f"{quote} is read as {money}: check that its mark is not a decimal one")


def _totals(assigned: list[Assignment]) -> set[str]:
    """A dividend that is the sum of the special and an ordinary one is no third payment."""
    figures = {
        term: {
            str(one.amount): Decimal(one.amount[4:])
            for one in assigned[:MAX_ADDED]
            if one.term == term and re.fullmatch(r"¤[A-Z]{3}[0-9]{1,9}(?:\.[0-9]+)?", one.amount)
        }
        for term in ("special_dividend", "ordinary_dividend")
    }
    ordinary = figures["ordinary_dividend"]
    sums = {one + other for one in figures["special_dividend"].values() for other in ordinary.values()}
    return {amount for amount, figure in ordinary.items() if figure in sums}


def _amounts(sentence: Traced, has_label: bool) -> Iterator[re.Match[str]]:
    for amount in re.finditer(rf"{AMOUNT}|{UNITLESS}", sentence, re.I):
        is_labelled = has_label and amount.start() == 0 and "¤" not in sentence
        before = sentence[max(0, amount.start() - 30) : amount.start()]
        is_named = re.search(NAMES_A_PRICE, before, re.I) or (
            "." in amount[0] and re.search(BOUGHT_AT, before)
        )
        if amount[0].startswith("¤") or is_labelled or is_named:
            yield amount


def _assigned(sentence: Traced, passage: Passage, cues: Mapping[str, str]) -> list[Assignment]:
    pattern = "|".join(f"(?P<{term}>{cue})" for term, cue in cues.items())
    label = passage.label if passage.label in cues and sentence == passage.sentences[0] else None
    assigned: list[Assignment] = []
    start = 0
    for amount in _amounts(sentence, bool(label)):
        lead, rest = sentence[start : amount.start()], sentence[amount.end() :]
        before = _nearest(list(re.finditer(pattern, lead, re.I)), lead)
        after = re.match(rf"{FOLLOWS}(?:{pattern})(?!\w| (?:of|von|in Höhe))", rest, re.I)
        is_named = after and after.lastgroup in ("special_dividend", "ordinary_dividend", "cash")
        term, is_sure, start = None, True, amount.end()
        if after and is_named:
            term, start = after.lastgroup, start + after.end()
        elif before:
            term, is_sure = before.lastgroup, bool(re.fullmatch(CLOSELY, lead[before.end() :], re.I))
            is_sure |= term == "cash" and bool(
                re.search(r"(?:shares?|aktien?)\)? (?:and|und|sowie) $", lead, re.I)
            )
        elif assigned and lead.strip() in ("(", "to", "auf"):  # in another unit, or as it was changed
            term = assigned[-1].term
        elif not assigned:
            term = label or ("cash" if "cash" in cues and re.match(PAID_BACK, rest, re.I) else None)
        if term == "ordinary_dividend" and re.match(PARTS_FOLLOW, rest, re.I):
            term = "other"
        if not cues.keys().isdisjoint(("acquirer_price", "distributed_price")):  # cash would change the event
            is_sure &= bool(re.search(OF_SHARES, sentence, re.I))
        if term == "ordinary_dividend":  # any dividend might be one of another day
            is_sure &= bool(label or re.search(rf"{SPECIAL}|{QUALIFIED}", sentence, re.I))
        is_sure &= not re.search(OF_ANOTHER_TIME, sentence, re.I)
        if term:
            assigned.append(Assignment(term, traced(amount), is_sure, rest))
    return assigned


def _nearest(cues: list[re.Match[str]], lead: str) -> re.Match[str] | None:
    """In "a dividend payment of", the payment is still the dividend's."""
    if (
        len(cues) > 1
        and cues[-2].lastgroup == "other"
        and not lead[cues[-2].end() : cues[-1].start()].strip()
    ):
        return cues[-2]
    return cues[-1] if cues else None

"""Which term each amount is. The nearest words before it say, unless some follow at once."""

import re
from collections.abc import Mapping

from corpactions.notices.findings import Findings
from corpactions.notices.money import AmountCollector
from corpactions.notices.prose.amounts import AMOUNT, FIGURE, NUMBER, money_of
from corpactions.notices.prose.document import ASIDE, Document, Passage
from corpactions.notices.prose.kinds import SPECIAL
from corpactions.notices.prose.ratios import FORMULA

ORDINARY = (
    r"(?:regular|ordinary|final|interim|annual|normal|quarterly) (?:\w+ )?dividends?"
    r"|(?:regulär|ordentlich|normal)e[nr]? \w*dividende"
)
# No term: a sum, a par value, or a price that is only information.
OTHER = (
    r"\b(?:total\w*|aggregate|volume|proceeds|insgesamt|gesamt\w+)|(?:par|nominal) value(?! re)"
    r"|nenn(?:wert|betrag)\b"
)
SHARE_PRICE = r"(?:closing|share|reference|indicative) (?:auction )?price|valued at|schluss\w*(?:kurs|preis)"
CASH = (
    rf"{SPECIAL}|\bcash\b|\bre(?:pay|turn|ceiv|duc)\w*|\bpa(?:y|id)\w*|\bdistribut\w+|\bbar\w*"
    rf"|\w*(?:zahl|schütt)\w+|\berh[aä]lt\w*"
)
CUES: Mapping[str | None, Mapping[str, str]] = {
    "rights_issue": {
        "dividend_disadvantage": r"dividend (?:disadvantage|difference)|dividendennachteil",
        "subscription_price": r"(?:subscription|issue|offer|purchase) price|(?:bezugs|ausgabe)(?:preis|kurs)"
        r"|\b(?:at(?: a price of)?|for|zu(?: je)?|zum (?:stück)?(?:preis|kurs) von(?: je)?) $",
        "other": rf"{OTHER}|{SHARE_PRICE}",
    },
    "special_dividend": {
        "special_dividend": SPECIAL,
        "ordinary_dividend": rf"{ORDINARY}|\bdividende?\b",
        "other": rf"(?:{OTHER})(?: dividend)?|{SHARE_PRICE}",
    },
    "capital_repayment": {"unused": ORDINARY, "other": rf"{OTHER}|{SHARE_PRICE}", "cash": CASH},
    "merger": {
        "unused": ORDINARY,
        "other": OTHER,
        "acquirer_price": SHARE_PRICE,
        "cash": rf"{CASH}|\bprice|preis",
    },
    "distribution": {"unused": ORDINARY, "other": OTHER, "distributed_price": SHARE_PRICE, "cash": CASH},
}
FOLLOWS = r" (?:(?:per|pro|je) (?:share|aktie) )?(?:(?:as|is|als|in) )?(?:(?:an?|the|eine) )?"
PARTS_FOLLOW = r"[^¤]{0,30}\b(?:of which|includ|consist|compris|made up|davon|bestehend|einschlie|darin)"
PRINTED = rf"\( ?1 ?- ?\(+ ?({AMOUNT}|{FIGURE}) ?/|\+ ?\( ?({AMOUNT}|{FIGURE}) ?/"
PER_NEW_SHARE = rf"{AMOUNT} (?:\w+ ){{0,2}}(?:per|for each|je|pro) (?:new|consolidated|post-\w+|neue)"
INSTALMENTS = r"instal+ments?|tranche[sn]?\b|\braten\b|teilbeträge"
EXCHANGE_RATE = r"exchange rate|reference rate|wechselkurs|referenzkurs"


def gather_amounts(document: Document, findings: Findings, kind: str | None) -> AmountCollector:
    purse, cues = AmountCollector(findings), CUES.get(kind, {})
    for sentence, passage in document.sentences(without=ASIDE):
        for term, written in _assigned(sentence, passage, cues):
            if term in ("unused", None):
                amount = f"{written[1:4]} {written[4:]}"
                findings.warn(
                    f"The amount {amount} in {passage.where} is read as none of the terms: check it."
                )
            elif term != "other":
                purse.claim(str(term), findings.parsed(str(term), money_of, written), passage.where)
    for match, _ in document.find(PRINTED) if kind == "rights_issue" else ():
        if not purse.has("dividend_disadvantage"):
            price = findings.parsed("subscription_price", money_of, match[1] or match[2])
            purse.claim("subscription_price", price, FORMULA)
    if purse.has("special_dividend") and any(document.find(INSTALMENTS, without=ASIDE)):
        purse.drop("special_dividend", "is paid in instalments: give the one that goes ex on this ex date")
    if kind in ("capital_repayment", "special_dividend") and any(document.find(EXCHANGE_RATE)):
        findings.warn(
            "The notice speaks of an exchange rate. Check the currency against that of the products."
        )
    return purse


def is_paid_per_new_share(document: Document) -> bool:
    return any(document.find(PER_NEW_SHARE, without=ASIDE))


def _assigned(sentence: str, passage: Passage, cues: Mapping[str, str]) -> list[tuple[str | None, str]]:
    pattern = "|".join(f"(?P<{term}>{cue})" for term, cue in cues.items()) or "(?!)"
    label = passage.label if passage.label in cues and sentence is passage.sentences[0] else None
    if label and "¤" not in sentence and (bare := re.match(NUMBER, sentence)):
        return [(label, bare[0])]
    assigned: list[tuple[str | None, str]] = []
    start = 0
    for amount in re.finditer(AMOUNT, sentence):
        before = [cue.lastgroup for cue in re.finditer(pattern, sentence[start : amount.start()], re.I)]
        after = re.match(rf"{FOLLOWS}(?:{pattern})(?! (?:of|von|in Höhe))", sentence[amount.end() :], re.I)
        is_named = after and after.lastgroup in ("special_dividend", "ordinary_dividend", "cash")
        term = (
            after.lastgroup if after and is_named else before[-1] if before else None if assigned else label
        )
        if term is None and assigned and sentence[start : amount.start()].strip() == "(":
            term = assigned[-1][0]  # the same amount in another unit
        if term == "ordinary_dividend" and re.match(PARTS_FOLLOW, sentence[amount.end() :], re.I):
            term = "unused"
        assigned.append((term, amount[0]))
        start = amount.end() + (after.end() if after and is_named else 0)
    return assigned

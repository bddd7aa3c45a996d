"""Which kind of event a notice is about: its title says, and its text settles what the title leaves open."""

import re

from corpactions.notices.findings import Findings
from products.errors import Refusal

SPECIAL = (
    r"(?:special|extra(?:ordinary)?|additional|bonus|supplementary|one-(?:off|time)|1-(?:off|time)|exceptional)"
    r"[- ](?:\w+ )?(?:dividend|distribution)s?|(?:sonder|zusatz|bonus|extra)-?(?:dividende|ausschüttung)"
    r"|(?:au(?:ß|ss)erordentlich|zusätzlich)e[nr]? \w*dividende"
)
BONUS = (
    r"bonus[- ](?:share )?issue|(?:issu(?:e|ance) of )?(?:bonus|free) shares?|(?:scrip"
    r"|capitali[sz]ation) issue"
    r"|stock dividend|(?:ausgabe von )?(?:gratis|bonus|berichtigungs)-?aktien?|aktiendividende\b"
    r"|(?:capital increase|kapitalerhöhung) (?:from|out of|aus) (?:\S+ ){0,2}(?:funds|reserves|\w*mitteln)"
)
# Where two cues overlap, the earlier one here has the words.
CUES = {
    "reverse_split": r"reverse[- ]?(?:(?:stock|share|aktien)[- ]?)?split|(?:(?:share|stock"
    r"|capital) )?consolidat\w+"
    r"|\w*zusammenlegung|zusammengelegt|umgekehrte[rn]? (?:aktien-?)?split",
    "bonus_issue": BONUS,
    "special_dividend": SPECIAL,
    "split": r"(?:(?:stock|share)[- ]?|aktien-?)?split\w*|(?:share )?sub-?division|aktienteilung",
    "rights_issue": r"rights?[- ](?:issue|offer(?:ing)?)|open offer|subscription rights?|bezugsrecht\w*"
    r"|bezugsangebot",
    "capital_repayment": r"capital (?:repayment|return|reduction|distribution)|(?:repayment|return) of "
    r"(?:\w+ )?(?:capital|cash|value)|cash (?:distribution|return)|(?:par|nominal) value (?:re\w+)"
    r"|(?:kapital|nennwert)-?(?:rückzahlung|herabsetzung|reduktion)|barausschüttung",
    "spin_off": r"spin[- ]?off|de-?merger|distribution (?:of|in) (?:\S+ ){0,4}(?:shares|kind|specie)"
    r"|(?:share|stock) distribution|dividend in (?:kind|specie)|abspaltung|sach(?:dividende|ausschüttung)"
    r"|ausschüttung von (?:\S+ ){0,4}\S*aktien",
    "merger": r"merger|take-?over|acquisition|(?:exchange|tender|mixed) offer|share exchange|fusion"
    r"|verschmelzung|übernahme\w*|umtauschangebot|aktientausch",
    "isin_change": r"isin[- ]?(?:change|änderung|wechsel)|(?:change (?:of|in)|änderung der) (?:the )?isin",
    "name_change": r"name[- ]change|change of (?:the )?(?:company )?name|renaming|namensänderung"
    r"|umfirmierung",
    "capital_increase": r"capital increase|kapitalerhöhung",
    "dividend": r"(?:(?:regular|ordinary|cash|final|interim|reguläre|ordentliche) )?\w*dividende?",
}
ANY_CUE = rf"\b(?:{'|'.join(CUES.values())})\b"
MINOR = ("isin_change", "name_change", "capital_increase", "dividend")
BASKET = r"\b(?:basket|package|\w*korb\w*|paket-?methode)"
BY_FACTOR = r"\br-? ?fa[ck]tor|\bratio method|\bverhältnis-?methode"


def kinds_in(text: str) -> list[str]:
    pattern = "|".join(rf"\b(?P<{kind}>{cue})\b" for kind, cue in CUES.items())
    return list(dict.fromkeys(str(found.lastgroup) for found in re.finditer(pattern, text, re.I)))


def kind_of(findings: Findings, measure: str, story: str, whole: str) -> str | None:
    """A merger may yet turn out to be a mixed offer, by its terms."""
    titled, told = kinds_in(measure), kinds_in(story)
    named = [kind for kind in titled if kind not in MINOR]
    if not named and not {"isin_change", "name_change"} & set(titled):
        if measure and not titled:
            raise Refusal(
                f"announces {measure[:60]!r}, which is not an event for which contracts are adjusted"
            )
        named = [kind for kind in told if kind not in MINOR]
    if not named:
        return _minor(titled or told, story)
    kind = _main(findings, named, told)
    if kind != "spin_off":
        return kind
    if re.search(BASKET, whole, re.I):
        return "spin_off_basket"
    if re.search(BY_FACTOR, whole, re.I) or not re.search(r"spin|merger|abspalt", measure or story, re.I):
        return "distribution"
    findings.doubt("kind", "is a spin-off, but the notice does not say whether by basket or by R-factor")
    return None


def _main(findings: Findings, named: list[str], told: list[str]) -> str:
    both = {*named, *told}
    if "reverse_split" in both and {"capital_repayment", "special_dividend"} & set(named):
        if "capital_repayment" not in named:
            findings.warn("A special dividend with a consolidation is read as a capital repayment.")
        return "capital_repayment"
    if named[1:]:
        others = ", ".join(kind.replace("_", " ") for kind in named[1:])
        findings.warn(
            f"The notice names more than one kind of event. Capture this apart, if it is one: {others}."
        )
    elif (major := [kind for kind in told if kind not in MINOR]) and named[0] not in major:
        title, text = (kind.replace("_", " ") for kind in (named[0], major[0]))
        findings.warn(f"Check the kind of event: the title says {title}, and the text says {text}.")
    return named[0]


def _minor(kinds: list[str], story: str) -> str:
    if found := next((kind for kind in ("isin_change", "name_change") if kind in kinds), None):
        return found
    if "capital_increase" in kinds and re.search("subscri|purchase|bezug|bezieh", story, re.I):
        return "rights_issue"
    if "capital_increase" in kinds:
        raise Refusal("announces a capital increase with no rights, for which no contract is adjusted")
    if kinds:
        raise Refusal("announces an ordinary dividend, which is never adjusted")
    raise Refusal("is not a notice: it names no corporate action")

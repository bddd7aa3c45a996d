"""Which kind of event a notice is about: its title says, and its text settles what the title leaves open."""

import re
from collections.abc import Iterable

from corpactions.notices.findings import Findings
from corpactions.notices.ledger import Span
from corpactions.notices.prose.traced import Traced, at
from products.errors import Refusal

SPECIAL = (
    r"(?:special|extra(?:ordinary)?|additional|bonus|supplementary|one-(?:off|time)|1-(?:off|time)"
    r"|exceptional)[- ](?:\w+ )?(?:dividend|distribution|payout)s?"
    r"|(?:sonder|zusatz|bonus|extra)-?(?:dividende|ausschüttung)"
    r"|(?:au(?:ß|ss)erordentlich|zusätzlich)e[nr]? \w*dividende"
)
BONUS = (
    r"bonus[- ](?:share )?issue|(?:issu(?:e|ance) of )?(?:bonus|free) shares?"
    r"|(?:scrip|capitali[sz]ation) issue|stock dividend|(?:ausgabe von )?(?:gratis|bonus"
    r"|berichtigungs)-?aktien?|aktiendividende\b|(?:capital increase|kapitalerhöhung) (?:from|out of"
    r"|aus) (?:\S+ ){0,2}(?:funds|reserves|\w*mitteln)"
)
CONSOLIDATION = (
    r"reverse[- ]?(?:(?:stock|share|aktien)[- ]?)?split|(?:(?:share|stock|capital) )?consolidat\w+"
    r"|\w*zusammenlegung|zusammengelegt|\w*konsolidierung|umgekehrte[rn]? (?:aktien-?)?split"
)
# Where two cues overlap, the earlier one here has the words.
CUES = {
    "reverse_split": CONSOLIDATION,
    "bonus_issue": BONUS,
    "special_dividend": SPECIAL,
    "split": r"(?:(?:stock|share)[- ]?|aktien-?)?split\w*|(?:share )?sub-?division|aktienteilung",
    "rights_issue": r"rights?[- ](?:issue|offer(?:ing)?)|open offer|subscription rights?|bezugsrecht\w*"
    r"|bezugsangebot",
    "capital_repayment": r"capital (?:repayment|return|reduction|distribution)|(?:repayment|return) of "
    r"(?:\w+ ){0,2}(?:capital|cash|value|premium)|cash (?:distribution|return)"
    r"|(?:par|nominal) value (?:re\w+)"
    r"|(?:kapital|nennwert)-?(?:rückzahlung|herabsetzung|reduktion)|barausschüttung",
    "spin_off": r"spin[- ]?off|de-?merger|distribution (?:of|in) (?:\S+ ){0,4}(?:shares|kind|specie)"
    r"|distribution (?:(?-i:[A-Z])\S* ){1,3}shares|(?:share|stock) distribution|dividend in (?:kind|specie)"
    r"|abspaltung|sach(?:dividende|ausschüttung)"
    r"|ausschüttung von (?:\S+ ){0,4}\S*aktien",
    "merger": (
        r"merger|(?:cash |public )?(?:take-?over|tender offer)|acquisition|(?:exchange|mixed|cash) offer"
        r"|share exchange|squeeze[- ]?out|fusion|verschmelzung|übernahme\w*|(?:umtausch|bar)angebot"
        r"|aktientausch"
    ),
    "delisting": r"de-?list(?:ing|ed)|börsenrückzug",
    "isin_change": r"isin[- ]?(?:change|änderung|wechsel)|(?:change (?:of|in)|änderung der) (?:the )?isin",
    "name_change": r"name[- ]change|change of (?:the )?(?:company )?name|renaming|namensänderung"
    r"|umfirmierung",
    "capital_increase": r"capital increase|kapitalerhöhung",
    "dividend": r"(?:(?:regular|ordinary|cash|final|interim|reguläre|ordentliche) )?\w*dividende?",
}
# A dividend future is a product, and no event.
NO_PRODUCT = r"(?!n?[- ]?(?:futures?|options?|index|derivat|point))"
ANY_CUE = rf"\b(?:{'|'.join(CUES.values())})\b{NO_PRODUCT}"
NAMED_CUE = re.compile("|".join(rf"\b(?P<{kind}>{cue})\b{NO_PRODUCT}" for kind, cue in CUES.items()), re.I)
# These come with other events, and are the event only where they stand alone.
BESIDES = ("delisting", "isin_change", "name_change")
MINOR = (*BESIDES, "capital_increase", "dividend")
BASKET = r"\b(?:basket|package|\w*korb\w*|paket-?methode)"
# A dividend that is paid in another company's shares. The name of the notice's own company is masked.
IN_SHARES = re.compile(
    r"[Dd]ividende? in (?:(?:the )?form of|Form von) "
    r"(?:shares (?:of|in) [A-Z]|(?:[A-Z]\w*[- ]){1,4}(?:shares|Aktien))"
)
BY_FACTOR = r"\br-? ?fa[ck]tor|\bratio method|\bverhältnis-?methode"


def kinds_in(texts: Iterable[Traced]) -> dict[str, Span]:
    """Each kind that is named, with the place where it first is."""
    kinds: dict[str, Span] = {}
    for text in texts:
        for found in NAMED_CUE.finditer(text):
            kinds.setdefault(str(found.lastgroup), at(found))
    return kinds


def kind_of(findings: Findings, measures: list[Traced], story: list[Traced], whole: str) -> str | None:
    """A merger may yet turn out to be a mixed offer or a cash offer, by its terms."""
    titled, told = kinds_in(measures), kinds_in(story)
    named = [kind for kind in titled if kind not in MINOR]
    if not named and titled.keys().isdisjoint(BESIDES):
        if (measure := " ".join(measures).strip()) and not titled:
            raise Refusal(
                f"announces {measure[:60]!r}, which is not an event for which contracts are adjusted"
            )
        named = [kind for kind in told if kind not in MINOR]
    if named == ["special_dividend"] and (shares := next(filter(None, map(IN_SHARES.search, story)), None)):
        findings.ledger.cite("kind", findings.ledger.phrase(at(shares)))
        return "spin_off_basket" if re.search(BASKET, whole, re.I) else "distribution"
    kind = _main(findings, named, list(told)) if named else _minor(list(titled or told), " ".join(story))
    places = told | titled
    findings.ledger.cite("kind", places.get(kind) or next(iter(places.values())))
    if kind != "spin_off":
        return kind
    if re.search(BASKET, whole, re.I) and re.search(
        rf"(?:{BY_FACTOR})[^.]{{0,30}}[0-9][.,][0-9]{{4}}", whole, re.I
    ):
        findings.doubt(
            "kind", "is read as a distribution for its R-factor, but the notice speaks of a basket too"
        )
    elif re.search(BASKET, whole, re.I):
        return "spin_off_basket"
    words = findings.ledger.quote(places[kind])
    if re.search(BY_FACTOR, whole, re.I) or not re.search(r"spin|merger|abspalt", words, re.I):
        return "distribution"
    findings.doubt("kind", "is a spin-off, but whether it goes by basket or by R-factor was not found")
    return None


def _main(findings: Findings, named: list[str], told: list[str]) -> str:
    major = [kind for kind in told if kind not in MINOR]
    if "reverse_split" in {*named, *told} and {"capital_repayment", "special_dividend"} & set(named):
        if "capital_repayment" not in named:
            findings.warn("A special dividend with a consolidation is read as a capital repayment.")
        return "capital_repayment"
    if named[0] == "split" and "reverse_split" in told and "split" not in told[: told.index("reverse_split")]:
        findings.warn("The title says split, and the text reverse split. It is read as a reverse split.")
        return "reverse_split"
    if named[0] == "reverse_split":  # it is called a split for short
        named = [kind for kind in named if kind != "split"]
    if named[1:]:
        others = ", ".join(kind.replace("_", " ") for kind in named[1:])
        findings.warn(
            f"The notice names more than one kind of event. Capture this apart, if it is one: {others}."
        )
    elif major and named[0] not in major:
        title, text = (kind.replace("_", " ") for kind in (named[0], major[0]))
        findings.warn(f"Check the kind of event: the title says {title}, and the text says {text}.")
    return named[0]


def _minor(kinds: list[str], story: str) -> str:
    if found := next((kind for kind in BESIDES if kind in kinds), None):
        return found
    if "capital_increase" in kinds and re.search(
        "subscri|purchase|buy|acquire|bez[uo]g|bezieh|erwerb", story, re.I
    ):
        return "rights_issue"
    if "capital_increase" in kinds:
        raise Refusal("announces a capital increase in which no subscription rights were found")
    if kinds:
        raise Refusal("announces an ordinary dividend, which is never adjusted")
    raise Refusal("is not a notice: it names no corporate action")

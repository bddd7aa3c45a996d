"""Takes stock of all that could be a term, whatever the readers make of it.

Each entry must then be used by a reader, or match something here that is known to be irrelevant. The rest is
reported as not understood. So a wording that no reader knows gives a warning, and never a silent loss.
"""

import re

from corpactions.notices.ledger import Ledger, Span
from corpactions.notices.prose.amounts import AMOUNT, FIGURE, LARGE_SUM
from corpactions.notices.prose.codes import CODE, EXPIRY, ISIN
from corpactions.notices.prose.dates import DATE
from corpactions.notices.prose.document import QUIET, Document, Passage
from corpactions.notices.prose.names import LEGAL_FORM
from corpactions.notices.prose.traced import Traced, at, traced

CANCELLATION = (
    r"cancel\w*|revo[ck]\w*|withdr[ae]w\w*|lapsed?|rescind\w*|abandon\w*|annul+ed|void|called off|postpon\w+"
    r"|defer\w*|suspen[ds]\w*|terminat\w+|supersed\w+|failed|rejected|unsuccessful|no longer|reversed"
    r"|scrapped|dropped|shelved|on hold|delayed|voted (?:\w+ )?(?:down|against)|walk\w* away"
    r"|blocked|prohibited|abgelehnt|untersagt"
    r"|(?:not|never|nothing)(?: \w+){0,2} (?:take place|go ahead|proceed|paid|pay|happen"
    r"|carried out|implemented|approved|reached|met|fulfilled|completed|consummated|pursued?|settled)"
    r"|f[ae]ll\w* through|abgesagt|absage|widerr[ui]f\w*|zurückge(?:zogen|nommen)|storniert|verschoben"
    r"|gescheitert|entfällt|aufgehoben|hinfällig|erloschen|rückgängig"
    r"|nicht (?:statt|erreicht|vollzogen|gezahlt|zustande)"
)
CONDITION = (
    r"subject to|conditional|on condition|provided that|unless|if|should|in case|in the event|depend\w+"
    r"|contingent|pending|provisional\w*|preliminary|indicative|non-binding|approx\w*|up to|at least"
    r"|only (?:when|once|where)|vorbehalt\w*|falls|sofern|wenn|sollten?|unter der (?:bedingung|voraussetzung)"
    r"|vorläufig\w*|bis zu|mindestens"
)
EXCEPTION = (
    r"only|solely|nur|except(?:ion|ed)?|exclu[ds]\w+|exempt\w*|other than|apart from|instead|alternatively"
    r"|either|unaffected|(?:may|can) (?:choose|elect|opt)|not (?:be )?(?:adjusted|affected|appl\w+|entitled)"
    r"|no adjustments?|corrected|ausgenommen|mit ausnahme|außer|stattdessen|wahlweise|nicht angepasst"
    r"|keine anpassung|korrigiert|(?:do|does|will) not(?! be\b)"
)
OTHER_SECURITY = (
    r"convertibles?(?: \w+)?|warrants?|bonds?|contingent value rights?|\w*anleihen?|\w*schuldverschreibung\w*"
    r"|optionsschein\w*|genussschein\w*"
)
NUMBER = rf"(?<![\w@.?¤]){FIGURE}"
# Of two that begin at one place, the earlier here has the words.
TERMS = {
    "ISIN": ISIN,
    "amount": rf"{AMOUNT}|{LARGE_SUM}",
    "ratio": rf"{NUMBER}(?: ?: ?|[- ](?:for|für|to|zu)[- ]){FIGURE}(?! ?[:/])",
}
MENTIONS = TERMS | {
    "date": DATE,
    "percentage": rf"{NUMBER} ?(?:%|per ?cent|prozent)",
    "number of shares": rf"{NUMBER}(?= (?![-+*/])(?:[^\s0-9¤@]+ ){{0,3}}?\S*(?:shares?|aktien?)\b)",
    "figure": rf"{NUMBER}(?:/{FIGURE})?(?!\w)",
    "code": rf"(?=\w{{3,5}}\b){CODE}",
    "word of cancellation": rf"\b(?:{CANCELLATION})\b",
    "condition": rf"\b(?:{CONDITION})\b",
    "exception": rf"\b(?:{EXCEPTION})\b",
    "other security": rf"\b(?:{OTHER_SECURITY})\b",
}
NOUNS = list(MENTIONS)
MENTION = re.compile("|".join(f"(?P<n{index}>{MENTIONS[noun]})" for index, noun in enumerate(NOUNS)), re.I)

WORDS = r"(?: [^\s@¤]+)"
ON = rf"(?: (?:on|of|dated|from|by|until|till|am|vom|zum|is|was|will be|the|den))*:? {DATE}"
# The group "it" is what is irrelevant, or else the whole match.
IRRELEVANT = (
    # When something was said or decided, and when the company or the clearing house pays.
    r"\b(?:announced|published|decided|resolved|approved|informed|communicated|released?|dated|agreed"
    r"|meetings?"
    rf"|agm|egm|\w*versammlung|updated?|aktualisiert)(?:(?: to be)? held)?(?P<it>{ON})",
    rf"\b(?:on|am) (?P<it>{DATE}),?{WORDS}{{0,14}}? "
    r"(?:announced|published|decided?|resolved|approved|informed|agreed"
    r"|will receive an? (?:fax|information)|will receive information)",
    rf"\bam (?P<it>{DATE})[^@]{{0,200}} (?:beschlie\w+|beschlossen|bekannt ?gegeben|aufgesetzt)",
    rf"\b(?:(?:record|payment|pay|value) date|payable|paid|booked(?: out)?|booking{WORDS}{{0,7}}?|closed out"
    r"|processing|settlement prices?|variation margin|transferred|zahltag|valuta)(?: effective)?"
    rf"(?P<it>{ON})",
    rf"\b(?:acceptance|offer|subscription|tender) period,?{WORDS}{{0,6}}?"
    rf"(?P<it>{ON}(?: (?:to|till|until|and|-) {DATE})?)",
    rf"(?:frankfurt|eschborn|zürich)\S*, {DATE}",
    rf"\b(?:angebots|annahme)frist endet am (?P<it>{DATE})",
    # Rows of a result that give no old figure to check: a settlement price, an equalisation payment.
    rf"\b{EXPIRY}(?:: (?>{FIGURE})(?! ?→|\. →)| {FIGURE} [CP] = -?{FIGURE})",
    # References, years, times, list numbers and versions.
    r"\b(?:sections?|numbers?|no\.|ziffern?|ziffer\(n\)|chapters?|infos?|information|circulars?|rundschreiben"
    r"|part|annex) (?P<it>(?:[0-9]+(?:[?/-][0-9]+|\.[0-9]+)*(?: ?\([0-9]+\))*(?: ?, | and | und )?)+)"
    r"(?! (?:new|old|share))",
    r"(?<![\w.?:¤-])(?<!: )(?:19|20)[0-9]{2}(?:/[0-9]{2,4})?"
    r"(?![\w:?]|\.[0-9]| ?: ?[0-9]| (?:for|new|old|share))",
    r"\b[0-9]{1,2}:[0-9]{2}(?::[0-9]{2}|(?= ?(?:[ap]\.?m\b|CES?T|MES?Z|Uhr|h\b)))",
    r"\bversions?(?: number)?:? [0-9]{1,2}\b|\b[A-Z]{3}[0-9]{2}(?:/[0-9]{2})+"
    r"|\b[0-9]+ (?:decimal|dezimal|nachkomma)\w*|\b0 (?:open ?interest|oi)\b",
    r"^[0-9]{1,2}\.$|(?<=\s)[0-9]\.(?= [A-Z]|$)|\((?:[0-9]{3}/[0-9]{3})\)|\bC[A-Z][0-9]{3}\b"
    r"|\+[0-9][0-9 -]{8,20}",
    rf"(?:postal address|postanschrift):? [0-9]{{5}}"
    rf"|(?-i:\b[A-Z0-9]+(?=(?: [A-Z]\w+){{0,3}} {LEGAL_FORM}(?!\w)))",
    rf"\b(?:total\w*|aggregate|volume|proceeds|raise|insgesamt|\w*volumen){WORDS}{{0,4}}? "
    rf"(?P<it>{LARGE_SUM})",
)
# Conditions and exceptions that are the exchange's standing rules, which this system applies by itself.
STANDING_RULES = (
    r"(?:should there be|if there (?:is|are)|in case there (?:is|are)) no (?:more )?open (?:interest"
    r"|positions)|sollten?(?: \S+){0,25} keine offenen positionen|rights have a positive value|positiven wert"
    r"|if an adjustment (?:will take|takes) place"
)
A_COMPANY = rf"\b(?:compan(?:y|ies)|gesellschaft|bidder) ({CODE})"
WIDEST_CONTEXT = 70


def of_the_share(sentence: Traced) -> Traced:
    """The sentence up to where it turns to another security, whose terms are not the share's."""
    other = re.search(rf"\b(?:{OTHER_SECURITY})\b", sentence, re.I)
    return sentence.cut(0, other.start()) if other else sentence


def take_stock(document: Document, ledger: Ledger, names: list[str]) -> None:
    """Comes after the readers, which pass over what is accounted for."""
    in_names = re.findall(CODE, " ".join(names)) + [match[1] for match, _ in document.find(A_COMPANY)]
    ledger.account_for(*(at(match) for match, _ in document.find(CODE) if match[0] in in_names))
    for passage in document.passages:
        for pattern in IRRELEVANT:
            for match in re.finditer(pattern, passage.text, re.I):
                ledger.account_for(at(match, "it" if "it" in match.re.groupindex else 0))
        for sentence in passage.sentences:
            _enter_mentions(ledger, sentence, passage)


def _enter_mentions(ledger: Ledger, sentence: Traced, passage: Passage) -> None:
    known = ("condition", "exception") if re.search(STANDING_RULES, sentence, re.I) else ()
    context = Span(0, 0)
    for match in MENTION.finditer(sentence):
        noun = NOUNS[int(str(match.lastgroup)[1:])]
        if (
            noun not in known
            and _is_open(ledger, noun, match)
            and _could_matter(noun, match, passage, ledger)
        ):
            context = context if at(match).end <= context.end else _context(match, sentence)
            ledger.enter(noun, at(match), context)


def _could_matter(noun: str, match: re.Match[str], passage: Passage, ledger: Ledger) -> bool:
    if passage.label in QUIET:
        return noun in TERMS or noun in ("number of shares", "other security")
    if noun == "date":
        return passage.label != "other_date" or match.start() > 0
    if noun == "figure":  # the procedure counts its steps and versions, and prose says "one of them"
        is_in_words = not ledger.text[at(match).start].isdigit()
        return not match[0].isdigit() or not (is_in_words or passage.label == "procedure")
    return not (noun == "number of shares" and re.fullmatch(r"“(?i:an?|eine\w?)”", ledger.quote(at(match))))


def _is_open(ledger: Ledger, noun: str, match: re.Match[str]) -> bool:
    """A reader accounts for the figures of a ratio, and not for what stands between them."""
    parts = re.finditer(FIGURE, traced(match)) if noun == "ratio" else [match]
    return any(ledger.is_open(at(part)) for part in parts)


def _context(match: re.Match[str], sentence: Traced) -> Span:
    """The sentence, or the words around the place where it is long."""
    if len(sentence) <= 2 * WIDEST_CONTEXT:
        return sentence.place()
    start = sentence.rfind(" ", 0, max(0, match.start() - WIDEST_CONTEXT // 2)) + 1
    end = sentence.find(" ", match.end() + WIDEST_CONTEXT)
    return sentence.place(start, len(sentence) if end < 0 else end)

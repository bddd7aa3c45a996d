"""The products that a notice affects, those that it leaves alone, and new standard sizes."""

import re
from decimal import Decimal

from corpactions.calc.announcement import contract_size
from corpactions.notices.findings import Findings
from corpactions.notices.prose.amounts import NUMBER, figure_of
from corpactions.notices.prose.codes import CODE, EXPIRY, LIST, codes_in
from corpactions.notices.prose.document import Document
from corpactions.notices.prose.figures import SIZE_WORDS
from corpactions.notices.prose.succession import NEW_CONTRACT
from corpactions.notices.prose.traced import Traced, at, traced

CONTRACT = r"option|future|contract|kontrakt|produ[ck]t"
IN_A_SENTENCE = (
    rf"\((?:[\w -]{{0,30}}: )?({LIST})\)"
    rf"|\b(?:options?|futures?|contracts?(?: on)?|products?|kontrakte?|optionen):? ({LIST})"
)
# The heading of the settlement prices does not count: it is often left over from another notice.
IN_A_RESULT = (
    rf"(?:{SIZE_WORDS}|series|serien|(?:exerci[sc]e|strike) prices?|strikes|r-? ?factor)"
    rf"(?: (?:of|for|für|new|neu|lepos?))?:? ?({LIST})"
    rf"|({LIST}) ?:? [0-9]+\.[0-9]{{4}} → [0-9]"
    rf"|({LIST}) (?:{EXPIRY}\b|adjusted (?:series|contract)|new contract size)"
    rf"|\b(?:options?|futures?): ({LIST})"
)
NOT_ADJUSTED = (
    r"\bno adjustments?\b|\bnot (?:be )?(?:adjusted|affected)|\bunaffected|\b(?:is|are) excluded"
    r"|\b(?:remains?|stays?|is|are|be)(?: left)? (?:unchanged|unadjusted|untouched|as (?:it is|they are))"
    r"|\b(?:is|are) (?:out of scope|exempt|left (?:alone|out))|\b(?:will|is|are) not(?: be)?(?=\.?$)"
    r"|keine anpassung|nicht (?:angepasst|betroffen)|\bun(?:berührt|verändert)"
)
# One feature of a product may stay as it is while the product is adjusted.
A_FEATURE = rf"{SIZE_WORDS}|strike|price|isin|\bcodes?\b|\bnames?\b|version|preis|kürzel"
BUT = (
    r"\b(?:except(?: for)?|with the exception of|excluding|other than|but not|mit ausnahme|außer"
    r"|ausgenommen)\b"
)
SUPPOSING = r"\b(?:should|if|in case|sollten?|falls|sofern|wenn)\b"
STANDARD_SIZE = (
    r"(?P<is_new>new )?(?:standard (?:contract |lot )?size|standard-?kontraktgr\w+)"
    rf"(?: (?!{NUMBER})\S+){{0,25}}?"
    rf"(?: (?:from|von) (?P<old>{NUMBER})(?: [^\W\d]+){{0,4}} (?:to|auf)"
    r"|(?(is_new) (?:is|be|of|beträgt)| (?:to|becomes)))"
    rf" (?P<new>{NUMBER})"
)


def left_alone(document: Document, findings: Findings) -> list[Traced]:
    """The codes that the notice takes out of the adjustment. Each such statement gets a warning."""
    found: list[Traced] = []
    for sentence, _ in document.sentences():
        for words in re.finditer(rf"{NOT_ADJUSTED}|(?P<but>{BUT})", sentence, re.I):
            clause = _clause(sentence, words)
            is_whole = clause.place().start == at(words).start or not re.search(A_FEATURE, clause, re.I)
            if (codes := codes_in(clause)) and is_whole and not re.search(SUPPOSING, sentence, re.I):
                found += codes
                named, quote = ", ".join(dict.fromkeys(codes)), findings.ledger.quote(clause.place())
                findings.warn(
                    f"Not adjusted, says the notice: {named}, in {quote}.",
                    at(words),
                    *(c.place() for c in codes),
                )
    return found


def _clause(sentence: Traced, words: re.Match[str]) -> Traced:
    """A result has no full stops, so a sentence may hold far more than the statement."""
    start = words.start()
    if not words["but"] and not words[0].lower().startswith(("no ", "keine")):  # the products come first
        breaks = re.finditer(
            r"[0-9]{2} |; | but | while | whereas | aber |(?<=adjusted),? and ", sentence[:start]
        )
        return sentence.cut(max((one.end() for one in breaks), default=0), words.end())
    end = re.search(
        r" due to| because| as there|; |(?<!\S)[0-9]++(?![A-Z])| adjusted| but | aufgrund|, (?=(?-i:[a-z]))",
        sentence[words.end() :],
        re.I,
    )
    clause = sentence.cut(start, words.end() + end.start() if end else None)
    is_prose = sentence[0].isupper() and not re.search("[→:]", sentence[:start])
    return sentence.cut(0, words.end()) if is_prose and not codes_in(clause) and not words["but"] else clause


def products_of(document: Document, findings: Findings, tabled: list[Traced]) -> tuple[list[str], list[str]]:
    """Those that are adjusted, and those that are left alone.

    A list counts. Without one, the products are those that a table, the text and the result name.
    """
    lists = (re.match(rf"(?:- )?({LIST})", passage.text) for passage in document.labelled("contracts"))
    rows = [traced(found, 1).sub(r"\(.*?\)", "") for found in lists if found]
    rows += [passage.sentences[0] for passage in document.labelled("products") if passage.text]
    listed = [code for row in rows for code in codes_in(row)]
    excepted = left_alone(document, findings)
    named = _named(document)
    if not listed:
        adjusted = [code for codes in named.values() for code in codes if code not in excepted]
        listed = sorted(adjusted, key=Traced.place)
    listed = [*tabled, *listed] if not rows else [*listed, *tabled]
    products = list(dict.fromkeys(map(str, listed)))
    for where, codes in named.items():
        if set(codes) - {*products, *excepted} or (
            rows and where == "the summary" and set(products) - set(codes)
        ):
            there, here = (", ".join(dict.fromkeys(some)) for some in (codes, products))
            findings.warn(
                f"The products are {there} in {where}, but {here} in the list. The list counts.",
                *(code.place() for code in codes),
            )
    findings.ledger.cite("products", *(code.place() for code in listed))
    known = {*products, *excepted}
    findings.ledger.account_for(*(at(match) for match, _ in document.find(CODE) if match[0] in known))
    excluded = [code for code in excepted if code not in products]
    findings.ledger.cite("excluded_products", *(code.place() for code in excluded))
    return products, list(dict.fromkeys(map(str, excluded)))


def _named(document: Document) -> dict[str, list[Traced]]:
    named: dict[str, list[Traced]] = {}
    for sentence, passage in document.sentences(without=("products", "contracts")):
        if successor := re.search(NEW_CONTRACT, sentence, re.I):
            sentence = sentence.cut(0, successor.start())
        patterns = [IN_A_RESULT] if passage.label != "procedure" else []
        patterns += (
            [IN_A_SENTENCE] if re.search(CONTRACT, sentence, re.I) and passage.label != "result" else []
        )
        for match in (match for pattern in patterns for match in re.finditer(pattern, sentence, re.I)):
            codes = codes_in(traced(match, match.lastindex or 1))
            named.setdefault(passage.where, []).extend(codes)
    return named


def _of_that_size(document: Document, products: list[str], size: str | None) -> list[str]:
    """The only product, or those that the result shows to have had the old size."""
    if len(products) == 1 or not size:
        return products if len(products) == 1 else []
    rows = document.find(rf"(?:{SIZE_WORDS}) ({LIST})(?: version 0)? ?:? {re.escape(size)}(?:\.0+)? →")
    return [code for row, _ in rows for code in re.findall(CODE, row[1]) if code in products]


def standard_sizes_of(document: Document, findings: Findings, products: list[str]) -> dict[str, Decimal]:
    sizes: dict[str, Decimal] = {}
    for match, _ in document.find(STANDARD_SIZE):
        successor = re.search(NEW_CONTRACT, match.string, re.I)
        if successor and successor.start() < match.end():
            continue
        place = findings.ledger.phrase(at(match), at(match, "old"), at(match, "new"))
        size = findings.parsed(
            "standard_sizes", lambda one: contract_size(figure_of(one)), match["new"], place
        )
        codes = [
            code
            for code in re.findall(CODE, match.string[: successor and successor.start()])
            if code in products
        ]
        if size and (codes := codes or _of_that_size(document, products, match["old"])):
            sizes |= dict.fromkeys(codes, size)
            findings.ledger.cite("standard_sizes", place)
        elif size:
            findings.warn(
                "A standard contract size changes, but of which product was not found: "
                f"{findings.ledger.quote(place)}.",
                place,
            )
    return sizes

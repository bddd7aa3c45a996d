"""Cuts a notice into its labelled parts, wherever its lines happen to break."""

import re
from dataclasses import dataclass

from corpactions.notices.prose.labels import BARE_IN_THE_FORM, CIRCULAR, FORM, HEADINGS, LABELS, spaced
from corpactions.notices.prose.traced import Traced, traced

CAPITAL = "(?<![\\w-])(?=[A-ZÄÖÜ])"
# After a label's words, these make them the subject of a sentence.
SENTENCE_GOES_ON = r"\s+(?:will|is|was|shall|of|for|ist|wird|war|der|für|beträgt|beginnt|bleibt)\b"
LEADS_TO_AN_ISIN = (
    r"(?:\([^()]*|(?:,|\b(?:[Nn]ew|the|with|under|[Bb]asket|[Pp]roduct|shares?|[Nn]eue|mit|der)) )\Z"
)


@dataclass(frozen=True)
class Part:
    label: str  # "head" before the first label
    lines: Traced


def circular_number_in(text: Traced) -> Traced | None:
    """The number in the heading. One within a sentence is another circular's."""
    head = re.match(rf"(?:(?!\b(?:see|siehe|in|im|to|zum?)\s)[^:]){{0,150}}?{CIRCULAR}", text)
    own_line = re.search(rf"(?mi)^(?:e ?u ?r ?e ?x[- ])?{CIRCULAR}\n+(?:date|datum)", text)
    return traced(found, 1) if (found := head or own_line) else None


def is_form(text: str) -> bool:
    return bool(re.search(FORM, text[:1000]) and re.search(spaced(f"(?i:{LABELS['ex_date']})"), text[:2000]))


def parts_of(text: Traced) -> list[Part]:
    found = [(m.start(), m.end(), name) for name in LABELS for m in _labels(name, text)]
    found += [(m.start(), m.end(), n) for n, p in HEADINGS.items() for m in re.finditer(spaced(p), text)]
    if is_form(text):
        found += _bare_labels(text)
    parts, label, position = [], "head", 0
    for start, end, name in sorted(found, key=lambda label: (label[0], -label[1])):
        in_procedure = label == "procedure" and name not in HEADINGS
        is_web_heading = start == 0 and text[end - 1] != ":" and name not in HEADINGS
        if start >= position and not in_procedure and not is_web_heading:
            parts.append(Part(label, text.cut(position, start).trimmed()))
            label, position = name, end
    return [*parts, Part(label, text.cut(position).trimmed())]


def _labels(name: str, text: str) -> list[re.Match[str]]:
    """A label has a colon, or a line to itself."""
    words = f"(?i:{spaced(LABELS[name])})"
    capital = r"\b" if name == "signed_by" else CAPITAL
    pattern = rf"{capital}{words} ?:"
    if name not in ("special_dividend", "ordinary_dividend", "contracts", "company"):
        pattern += rf"|^{capital}{words}$(?!{SENTENCE_GOES_ON})"
    return [found for found in re.finditer(pattern, text, re.M) if not _is_in_a_sentence(found, name)]


def _is_in_a_sentence(label: re.Match[str], name: str) -> bool:
    lead = label.string[max(0, label.start() - 60) : label.start()]
    return bool(re.search(r"\([^()\n]*\Z" if "isin" not in name else LEADS_TO_AN_ISIN, lead))


def _bare_labels(text: str) -> list[tuple[int, int, str]]:
    """The form's table, in its order. It ends with the rows of contracts."""
    heading = re.search(FORM, text)
    position = heading.end() if heading else 0
    found: list[tuple[int, int, str]] = []
    for name in BARE_IN_THE_FORM:
        pattern = re.compile(rf"{CAPITAL}(?i:{spaced(LABELS[name])})\b(?!\s+(?i:information)|-) ?:?")
        while label := pattern.search(text, position, position + (120 if _is_row(found, name) else 600)):
            if name == "isin" and re.match(r"\s*(?i:change|änderung)", text[label.end() :]):
                position = label.end()
                continue
            found.append((label.start(), label.end(), name))
            position = label.end()
            if name != "contracts":
                break
    return found


def _is_row(found: list[tuple[int, int, str]], name: str) -> bool:
    return bool(found) and found[-1][2] == name

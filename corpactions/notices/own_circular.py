"""Reads one of our own circulars back, from the text of its PDF or of its page."""

import re
from collections.abc import Callable, Mapping
from contextlib import suppress
from typing import Any, TypeVar

from corpactions.calc import wording
from corpactions.calc.announcement import Announcement, circular_number
from corpactions.calc.events import KINDS, Term, Text, Unit
from corpactions.calc.fields import whole_number
from corpactions.calc.purposes import Purpose
from corpactions.documents import labels
from corpactions.documents.blocks import Translator
from corpactions.documents.labels import LABELS, label_pattern
from corpactions.documents.phrases.general import DATES_FOLLOW, EX_DATE
from corpactions.documents.rows import term_value
from corpactions.documents.spelling import CONTINUED, as_typed, read_date
from products.currencies import currency_code
from products.errors import Refusal
from products.identifiers import product_code, valid_isin

T = TypeVar("T")

FUNCTIONS = {
    Purpose.ANNOUNCE: "new",
    Purpose.AMEND: "replace",
    Purpose.WITHDRAW: "cancel",
    Purpose.REVERSE: "reverse",
    Purpose.CORRECT: "correct",
}
FREE_TEXT = ("new_name", "distributed_name", "dividend_entitlement", "event_reference", "authorized_by")


def recognises(text: str) -> bool:
    return _language(text) is not None


def read(text: str) -> dict[str, Any]:
    if (language := _language(text)) is None:
        raise Refusal("is not a circular of this exchange")
    text = _flattened(text, language)
    opening, *others = _opening(language).finditer(text)
    if others:
        raise Refusal("holds more than one circular: read them one at a time")
    particulars, procedure = _split_at_particulars(text, language)
    rows = _Rows(f"{opening['header']} {particulars}", language)
    action: dict[str, Any] = {"circular": rows.parsed("circular number", opening["number"], circular_number)}
    # The place and date are repeated above the signatures.
    closing = as_typed(procedure, language).rpartition(rows.values[LABELS["date"].in_(language)] or " ")[2]
    action |= _header(rows) | _event(rows) | _book(rows) | {"signed_by": _signers(closing, language)}
    rows.warnings += [f"The row {label!r} does not belong to this measure." for label in rows.values]
    with suppress(Refusal):  # what is missing has its warning, and drafting names any other fault
        rows.warnings += _disagreements(Announcement.from_json(action), action["function"], text, rows)
    return action | {"language": language, "warnings": rows.warnings}


def _label(name: str, language: str) -> str:
    return re.escape(f"{LABELS[name].in_(language)}:")


def _name(language: str) -> str:
    number = f"(?P<number>[0-9]{{1,4}}/[0-9]{{2}})|{re.escape(labels.DRAFT.in_(language))}"
    return f"{labels.CIRCULAR.in_(language)} (?:{number})"


def _opening(language: str) -> re.Pattern[str]:
    date, purpose, contact = (_label(name, language) for name in ("date", "purpose", "contact"))
    return re.compile(f"{_name(language)} (?P<header>{date} .{{0,2000}}? {purpose} .{{0,4000}}?) {contact}")


def _language(text: str) -> str | None:
    start = " ".join(text[:50_000].split())
    return next((language for language in labels.LANGUAGES if _opening(language).search(start)), None)


def _flattened(text: str, language: str) -> str:
    """One line, without the page footers."""
    text = " ".join(text.split())
    footer = labels.PAGE.in_(language).format(name=_name(language), page="[0-9]+", pages="[0-9]+")
    return re.sub(f" {footer}", "", text).replace(f"{CONTINUED} ", "")


def _split_at_particulars(text: str, language: str) -> tuple[str, str]:
    # The title, the summary and the reason come first, and hold users' text as it was typed.
    parts = re.split(f"{labels.PARTICULARS.in_(language)} (?={_label('company', language)})", text)
    particulars, *procedure = re.split(f" {_label('market', language)}", parts[-1], maxsplit=1)
    if len(parts) == 1 or not procedure:
        raise Refusal("is an incomplete circular: its table of particulars is missing or cut short")
    return particulars, procedure[0]


class _Rows:
    """The labelled values. Each is taken once, so that those left over can be reported."""

    def __init__(self, text: str, language: str) -> None:
        self.language = language
        self.values: dict[str, str] = {}
        self.warnings: list[str] = []
        _, *parts = re.split(f"(?:^| )({label_pattern(language)}):", text)
        for label, value in zip(parts[::2], parts[1::2], strict=True):
            if label in self.values:
                raise Refusal(f"states {label!r} twice")
            self.values[label] = as_typed(value.strip(), language)

    def parsed(self, field: str, value: str | None, parse: Callable[[str], T]) -> T | None:
        if not value:
            self.warnings.append(f"The {field} was not found.")
            return None
        try:
            return parse(value)
        except Refusal as refusal:
            self.warnings.append(f"The {field} cannot be read: {refusal.faults[0].cause}.")
            return None

    def take(self, label: Text, parse: Callable[[str], Any] = str, *, required: bool = False) -> Any:
        value = self.values.pop(label.in_(self.language), None)
        field = re.sub("^[A-Z](?=[a-z])", lambda first: first[0].lower(), label.en)
        return self.parsed(field, value, parse) if required or value is not None else None

    def per_product(self, label: Text, parse: Callable[[str], Any]) -> dict[str, Any]:
        lead = label.in_(self.language).format(code="")
        codes = [found.removeprefix(lead) for found in self.values if found.startswith(lead)]
        return {code: self.take(Text(*(text.format(code=code) for text in label)), parse) for code in codes}

    def choice(self, choices: Mapping[T, Text]) -> Callable[[str], T]:
        def parse(value: str) -> T:
            for key, text in choices.items():
                if text.in_(self.language) == value:
                    return key
            raise Refusal(f"{value[:60]!r} is not known")

        return parse

    def date(self, value: str) -> str:
        return read_date(value, self.language).isoformat()

    def figure(self, value: str) -> str:
        # The other language's decimal mark would be a thousands mark here, and we print none.
        mark = "," if self.language == "de" else "."
        if not re.fullmatch(f"[0-9]+([{mark}][0-9]+)?", value):
            raise Refusal(f"{value[:40]!r} is not a figure such as 1024{mark}50")
        return value.replace(",", ".")


def _header(rows: _Rows) -> dict[str, Any]:
    rows.take(LABELS["recipients"])
    rows.take(LABELS["effective_date"])  # the reversal's own, and no part of the action
    purpose = rows.take(LABELS["purpose"], rows.choice(labels.PURPOSES), required=True)
    if purpose is None:
        raise Refusal("does not say whether it announces, amends, withdraws or reverses an action")
    rule = rows.take(LABELS["rule_reference"])
    return {
        "date": rows.take(LABELS["date"], lambda value: rows.date(value.rpartition(", ")[2]), required=True),
        "function": FUNCTIONS[purpose],
        "amends": rows.take(LABELS["amends"], circular_number, required=purpose is not Purpose.ANNOUNCE),
        "high_priority": rows.take(LABELS["high_priority"], rows.choice(labels.PRIORITIES), required=True),
        "rule_reference": None if rule in labels.DEFAULT_RULE else rule,
        **{name: rows.take(LABELS[name]) for name in FREE_TEXT},
    }


def _event(rows: _Rows) -> dict[str, Any]:
    titles = {kind: event.title for kind, event in KINDS.items()}
    kind = rows.take(LABELS["kind"], rows.choice(titles), required=True)
    pence = labels.IN_PENCE.in_(rows.language)
    currency = rows.take(LABELS["currency"], lambda v: currency_code(v.removesuffix(pence)), required=True)
    declared = KINDS[kind].terms() if kind else []
    stated = [term for term in declared if term.required or term.label.in_(rows.language) in rows.values]
    return {
        "company": rows.take(LABELS["company"], required=True),
        "isin": rows.take(LABELS["isin"], valid_isin, required=True),
        "kind": kind,
        "currency": currency,
        "terms": {term.name: rows.take(term.label, _term(term, rows), required=True) for term in stated},
        "new_isin": rows.take(LABELS["new_isin"], valid_isin),
        "distributed_isin": rows.take(LABELS["distributed_isin"], valid_isin),
    }


def _term(term: Term, rows: _Rows) -> Callable[[str], str]:
    """The units around a figure are checked later, against the whole action."""
    if term.unit is Unit.CHOICE:
        return rows.choice(term.choices)
    if term.unit is Unit.CURRENCY:
        return currency_code
    units = f"^[A-Z]{{3}} | [A-Z]{{3}} {labels.PER.in_(rows.language)} [A-Z]{{3}}$"
    indicative = labels.INDICATIVE.in_(rows.language)
    return lambda value: rows.figure(re.sub(units, "", value.removesuffix(indicative)))


def _book(rows: _Rows) -> dict[str, Any]:
    def codes(value: str) -> list[str]:
        return [product_code(code) for code in value.split(",")]

    successors = rows.per_product(LABELS["successors"], lambda value: _successor(value, rows))
    is_open = rows.values.get(LABELS["ex_date"].in_(rows.language)) == labels.TO_FOLLOW.in_(rows.language)
    a_date = rows.choice({None: labels.TO_FOLLOW}) if is_open else rows.date
    only_if_stated = {
        "excluded_products": rows.take(LABELS["excluded_products"], codes),
        "dates_to_follow": is_open,
        "conditional": rows.take(LABELS["conditional"], rows.choice({True: labels.NOT_YET_MET})),
        "public_date": rows.take(LABELS["public_date"], rows.date),
        "new_codes": rows.per_product(LABELS["new_codes"], product_code),
    }
    return {
        **{name: value for name, value in only_if_stated.items() if value},
        "last_cum_date": rows.take(LABELS["last_cum_date"], a_date, required=True),
        "ex_date": rows.take(LABELS["ex_date"], a_date, required=True),
        "subscription_from": rows.take(LABELS["subscription_from"], rows.date),
        "sequence": rows.take(LABELS["sequence"], whole_number(1, 99)),
        "products": rows.take(LABELS["products"], codes, required=True),
        "standard_sizes": rows.per_product(LABELS["standard_sizes"], rows.figure),
        "successors": [{"replaces": old, **(new or {})} for old, new in successors.items()],
        "wind_down": rows.take(LABELS["wind_down"], codes) or [],
    }


def _successor(value: str, rows: _Rows) -> dict[str, str | None]:
    lead = {name: text.in_(rows.language) for name, text in labels.SUCCESSOR_PARTS.items()}
    pattern = "([^;]+); {contract_size}([^;]+)(?:; {isin}([^;]+))?(?:; {trading_from}([^;]+))?"
    if not (match := re.fullmatch(pattern.format_map(lead), value)):
        raise Refusal(f"{value[:60]!r} gives no code and contract size")
    code, size, isin, first_day = match.groups()
    return {
        "code": product_code(code),
        "contract_size": rows.figure(size),
        "isin": isin and valid_isin(isin),
        "trading_from": first_day and rows.date(first_day),
    }


def _signers(closing: str, language: str) -> list[str]:
    roles = "|".join(role.in_(language) for role in labels.SIGNATORIES)
    return re.findall(f" {re.escape(labels.SIGNED.in_(language))} (.{{1,2000}}?) (?:{roles})", closing)


def _disagreements(action: Announcement, function: str, text: str, rows: _Rows) -> list[str]:
    """The circular says each figure more than once, so a text that was altered contradicts itself."""
    language, event = rows.language, action.event
    expected = {
        f"{term.label.en.lower()} and its currency": f"{term.label.in_(language)}: "
        + term_value(action, term, language, final=function == "correct")
        for term, _ in event.stated()
    }
    if function in ("new", "replace"):
        expected["terms in the summary"] = wording.sentence(event, action.currency, language)
        expected["ex date in the summary"] = Translator(language)(
            EX_DATE if action.ex_date else DATES_FOLLOW, date=action.ex_date
        )
        if event.rescales:
            expected["formula"] = wording.formula(event, language=language)
    return [
        f"Check the {field}: the particulars imply {words!r}, which the circular does not say."
        for field, words in expected.items()
        if f"{words} " not in text
    ]

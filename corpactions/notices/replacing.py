"""Lays a later notice over the terms that it replaces, term by term."""

from collections.abc import Mapping
from decimal import Decimal
from fractions import Fraction
from typing import Any, NamedTuple

from corpactions.calc.announcement import ABOUT_THE_NOTICE
from corpactions.calc.events import KINDS, Unit
from corpactions.notices.findings import flattened, in_words
from corpactions.notices.ratio import PLACES
from products.currencies import convert, convertible
from products.errors import Refusal
from products.figures import rounded

AMOUNTS = {term.name for kind in KINDS.values() for term in kind.terms() if term.unit is Unit.MONEY}
# A notice that restates one half of an event looks like a simpler kind.
PARTS = {
    "mixed_offer": ("merger", "cash_offer"),
    "capital_repayment": ("reverse_split", "special_dividend"),
    "spin_off_basket": ("distribution",),
    "isin_change": ("name_change",),
}
AS_CASH = ("offer_price", "special_dividend")
OPEN_DATES = ("dates_to_follow", "conditional")
OF_A_CIRCULAR = ("circular", "date", "signed_by")
LABELS = {f"terms.{term.name}": term.label.en.lower() for kind in KINDS.values() for term in kind.terms()}


def stated_in(reading: Mapping[str, Any]) -> dict[str, Any]:
    """The fields that a notice gives a value."""
    terms = {name: value for name, value in (reading.get("terms") or {}).items() if value}
    return {
        name: value
        for name, value in {**reading, "terms": terms}.items()
        if value and name not in ABOUT_THE_NOTICE
    }


def replaced(earlier: Mapping[str, Any], reading: Mapping[str, Any]) -> dict[str, Any]:
    """What the notice does not speak of is kept. What it leaves open or in doubt is emptied, for a person.

    Refuses amounts in a currency that does not go with those that are kept.
    """
    later, unsettled = stated_in(reading), reading.get("unsettled", ())
    kind, terms = later.get("kind", earlier["kind"]), later.get("terms", {})
    open_terms = {path.removeprefix("terms.") for path in unsettled if path.startswith("terms.")}
    if kind in PARTS.get(earlier["kind"], ()):
        kind, terms = earlier["kind"], _as_terms_of(earlier["kind"], terms)
        open_terms |= set(_as_terms_of(kind, dict.fromkeys(open_terms, "1")))
    elif not terms and KINDS[kind].terms() and not open_terms:
        kind = earlier["kind"]
    names = {term.name for term in KINDS[kind].terms()} - open_terms
    kept = {name: value for name, value in earlier["terms"].items() if name in names and name not in terms}
    currency = later.get("currency", earlier["currency"])
    if "cash_currency" not in terms and currency == kept.get("cash_currency"):
        currency = earlier["currency"]
    elif currency != earlier["currency"] and convertible(currency, earlier["currency"]):
        terms, currency = _converted(terms, currency, earlier["currency"]), earlier["currency"]
    elif currency != earlier["currency"] and kept.keys() & {*AMOUNTS, "cash_currency"}:
        cause = (
            f"is {currency}, but the terms that it replaces are in {earlier['currency']}: amend them by hand"
        )
        raise Refusal(cause, field="currency")
    content = {**earlier, **dict.fromkeys(earlier.keys() & set(unsettled)), **later}
    content |= _changed_sides(content, later)
    if later.get("ex_date"):  # an offer gets its dates once its conditions are met
        content = {name: value for name, value in content.items() if name not in OPEN_DATES}
    elif later.keys() & set(OPEN_DATES):
        content["ex_date"] = None
    if content["ex_date"] != earlier["ex_date"]:
        content |= {name: later.get(name) for name in ("last_cum_date", "sequence")}
    if (content["company"] or "").casefold() == earlier["company"].casefold():  # SWIFT writes in capitals
        content["company"] = earlier["company"]
    return content | {"kind": kind, "currency": currency, "terms": kept | terms}


def _changed_sides(content: Mapping[str, Any], later: Mapping[str, Any]) -> dict[str, list[str]]:
    """A product that is now left alone is no longer adjusted, and the other way round."""
    return {
        kept: [code for code in content[kept] if code not in later[named]]
        for named, kept in (("products", "excluded_products"), ("excluded_products", "products"))
        if named in later and kept not in later and content.get(kept)
    }


def could_be_the_same(kind: str | None, other: str) -> bool:
    """Whether a later notice of one kind could be about an action of the other."""
    takeovers = ("merger", "mixed_offer", "cash_offer")
    return kind in (None, other, *PARTS.get(other, ())) or (kind in takeovers and other in takeovers)


def _as_terms_of(kind: str, terms: dict[str, str]) -> dict[str, str]:
    terms = {"cash" if name in AS_CASH else name: value for name, value in terms.items()}
    if kind == "mixed_offer" and "shares_before" in terms:
        each = Fraction(terms.pop("shares_after", "0")) / Fraction(terms.pop("shares_before"))
        terms["shares_per_share"] = f"{rounded(each, PLACES).normalize():f}"
    if kind == "spin_off_basket":
        terms.pop("distributed_price", None)
    return terms


def _converted(terms: dict[str, str], currency: str, to: str) -> dict[str, str]:
    amounts = {name: Decimal(value) for name, value in terms.items() if name in AMOUNTS}
    return terms | {name: f"{convert(value, currency, to):f}" for name, value in amounts.items()}


class Difference(NamedTuple):
    field: str  # in plain words
    before: str
    after: str


def differences(earlier: Mapping[str, Any], later: Mapping[str, Any]) -> list[Difference]:
    """Of the terms, which need not be complete. A circular's own number, date and names are none of them."""
    old, new = (flattened(stated_in(content)) for content in (earlier, later))
    return [
        Difference(LABELS.get(name) or in_words(name), _shown(old.get(name)), _shown(new.get(name)))
        for name in new | old
        if name not in OF_A_CIRCULAR and not _is_same(old.get(name), new.get(name))
    ]


def _is_same(one: Any, other: Any) -> bool:
    try:
        return bool(one == other or Decimal(one) == Decimal(other))
    except (ArithmeticError, TypeError, ValueError):
        return False


def _shown(value: Any) -> str:
    match value:
        case None:
            return "none"
        case True:
            return "yes"
        case list():
            return ", ".join(_shown(item["code"] if isinstance(item, dict) else item) for item in value)
        case dict():
            return ", ".join(f"{code} {item}" for code, item in value.items())
    return KINDS[value].title.en if value in KINDS else str(value)

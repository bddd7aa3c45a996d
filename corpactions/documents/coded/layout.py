"""Which of an action's terms go into which of the standards' fields, in the words of ISO 15022."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass, field
from datetime import date
from decimal import Decimal
from typing import Any, NamedTuple

from corpactions.calc.announcement import Announcement
from products.currencies import PENCE, POUNDS, convert

MAX_DIGITS = 14  # of a figure in an MT564
ONE = Decimal(1)


class Security(NamedTuple):
    isin: str | None
    name: str


class Ratio(NamedTuple):
    qualifier: str  # NEWO, new for old, or ADEX, additional for existing
    new: Decimal
    old: Decimal


class Amount(NamedTuple):
    qualifier: str  # GRSS a dividend, OFFR cash received, PRPP cash paid, INDC an indicative share price
    currency: str
    figure: Decimal


class Movement(NamedTuple):
    """Of a security or, with none, of cash."""

    is_credit: bool
    security: Security | None = None
    ratio: Ratio | None = None
    amount: Amount | None = None


class Option(NamedTuple):
    code: str
    movements: tuple[Movement, ...] = ()
    is_default: bool = True


@dataclass(frozen=True)
class Layout:
    event: str
    options: tuple[Option, ...] = ()
    indicators: dict[str, str] = field(default_factory=dict)

    @property
    def participation(self) -> str:
        return "CHOS" if len(self.options) > 1 else "MAND"

    def movements(self) -> Iterator[Movement]:
        return (movement for option in self.options for movement in option.movements)


@dataclass(frozen=True, kw_only=True)
class Notification:
    """One circular, as a message."""

    function: str  # NEWM, REPL or WITH
    event_reference: str
    reference: str
    previous_reference: str | None
    date: date
    terms: Announcement
    remarks: dict[str, str]  # for the narrative, beside the terms

    @property
    def is_complete(self) -> bool:
        return self.terms.ex_date is not None

    @property
    def is_confirmed(self) -> bool:
        return not self.terms.conditional


def layout_of(terms: Announcement) -> Layout:
    """A kind that the standards do not know is an "other event", told by its narrative alone."""
    if lay_out := LAYOUTS.get(terms.event.kind):
        return lay_out(terms, terms.event)
    return Layout("OTHR")


def digits(figure: Decimal) -> str:
    text = f"{figure:f}"
    return text.rstrip("0").rstrip(".") if "." in text else text


def _fits(*figures: Decimal) -> bool:
    """A figure that a field cannot hold is never rounded. The narrative has it."""
    return all(len(digits(figure).replace(".", "")) <= MAX_DIGITS for figure in figures)


def _ratio(qualifier: str, new: Decimal, old: Decimal = ONE) -> Ratio | None:
    return Ratio(qualifier, new, old) if _fits(new, old) else None


def _amount(terms: Announcement, qualifier: str, name: str) -> Amount | None:
    figure, currency = getattr(terms.event, name), terms.event.currency_of(name, terms.currency)
    if currency == PENCE:  # ISO 4217 has no pence
        figure, currency = convert(figure, PENCE, POUNDS), POUNDS
    return Amount(qualifier, currency, figure) if _fits(figure) else None


def _cash(terms: Announcement, qualifier: str, name: str) -> Movement:
    return Movement(qualifier != "PRPP", amount=_amount(terms, qualifier, name))


def _share(terms: Announcement) -> Security:
    return Security(terms.isin, terms.company)


def _exchange(terms: Announcement, ratio: Ratio | None, price: Amount | None = None) -> tuple[Movement, ...]:
    received = Security(terms.new_isin or terms.isin, terms.new_name or terms.company)
    return Movement(False, _share(terms)), Movement(True, received, ratio, price)


def _new_for_old(terms: Announcement, event: Any) -> tuple[Movement, ...]:
    return _exchange(terms, _ratio("NEWO", event.shares_after, event.shares_before))


def _spun_off(terms: Announcement, event: Any, price: Amount | None = None) -> Movement:
    name = terms.distributed_name or "another company"
    security = Security(terms.distributed_isin, name if terms.distributed_isin else f"Shares of {name}")
    return Movement(True, security, _ratio("ADEX", event.shares_per_share), price)


def _one_option(code: str, *movements: Movement, **indicators: str) -> Layout:
    received = {bool(movement.security) for movement in movements if movement.is_credit}
    option = "CASE" if len(received) > 1 else "SECU" if True in received else "CASH"
    return Layout(code, (Option(option, movements),), indicators)


def _rights_issue(terms: Announcement, event: Any) -> Layout:
    shares = Movement(True, _share(terms), _ratio("ADEX", event.offered, event.held))
    exercise = Option("EXER", (shares, _cash(terms, "PRPP", "subscription_price")), is_default=False)
    return Layout("RHTS", (exercise, Option("LAPS")))


def _bonus_issue(terms: Announcement, event: Any) -> Layout:
    ratio = _ratio("ADEX", event.shares_after - event.shares_before, event.shares_before)
    return _one_option("BONU", Movement(True, _share(terms), ratio))


def _capital_repayment(terms: Announcement, event: Any) -> Layout:
    # The standards' price is for each share held, so one for each new share stays in the narrative.
    cash = Movement(True) if event.cash_per == "new_share" else _cash(terms, "OFFR", "cash")
    return _one_option("CAPD", *(_new_for_old(terms, event) if event.shares_before else ()), cash)


def _mixed_offer(terms: Announcement, event: Any) -> Layout:
    shares = _exchange(
        terms, _ratio("NEWO", event.shares_per_share), _amount(terms, "INDC", "acquirer_price")
    )
    return _one_option("MRGR", *shares, _cash(terms, "OFFR", "cash"))


def _distribution(terms: Announcement, event: Any) -> Layout:
    shares = _spun_off(terms, event, _amount(terms, "INDC", "distributed_price"))
    return _one_option("SOFF", shares, *([_cash(terms, "OFFR", "cash")] if event.cash else ()))


LAYOUTS: dict[str, Callable[[Announcement, Any], Layout]] = {
    "rights_issue": _rights_issue,
    "bonus_issue": _bonus_issue,
    "split": lambda terms, event: _one_option("SPLF", *_new_for_old(terms, event)),
    "reverse_split": lambda terms, event: _one_option("SPLR", *_new_for_old(terms, event)),
    "special_dividend": lambda terms, event: _one_option(
        "DVCA", _cash(terms, "GRSS", "special_dividend"), DIVI="SPEC"
    ),
    "capital_repayment": _capital_repayment,
    "merger": lambda terms, event: _one_option("MRGR", *_new_for_old(terms, event)),
    "mixed_offer": _mixed_offer,
    "distribution": _distribution,
    "spin_off_basket": lambda terms, event: _one_option("SOFF", _spun_off(terms, event)),
    "isin_change": lambda terms, event: _one_option(
        "CHAN", *_exchange(terms, _ratio("NEWO", ONE)), CHAN="TERM"
    ),
    "name_change": lambda terms, event: Layout("CHAN", indicators={"CHAN": "NAME"}),
    "cash_offer": lambda terms, event: _one_option(
        "TEND", Movement(False, _share(terms)), _cash(terms, "OFFR", "offer_price")
    ),
    "delisting": lambda terms, event: Layout("DLST"),
}

"""What every event kind shares. Forms, JSON and circulars derive from the declarations here."""

from collections.abc import Callable, Mapping
from dataclasses import MISSING, dataclass, field, fields, replace
from decimal import Decimal
from enum import Enum, auto
from fractions import Fraction
from typing import Any, ClassVar, NamedTuple, Self

from corpactions.calc.fields import Fields
from corpactions.calc.methods import Method
from corpactions.calc.rulebooks import LATEST, Rulebook
from products.currencies import convert
from products.errors import Refusal
from products.figures import not_negative, positive, rounded


class Text(NamedTuple):
    en: str
    de: str

    def in_(self, language: str) -> str:
        return self.de if language == "de" else self.en


class Unit(Enum):
    SHARES = auto()
    MONEY = auto()
    RATE = auto()
    CURRENCY = auto()
    CHOICE = auto()


class Effect(Enum):
    """What becomes of the underlying."""

    STAYS = auto()  # the same share, perhaps under a new ISIN or name
    REPLACED = auto()  # the acquirer's share takes its place
    BASKET = auto()  # a basket of the share and the one spun off takes its place


@dataclass(frozen=True)
class Term:
    name: str
    label: Text
    unit: Unit
    required: bool
    read: Callable[[object], Any]
    choices: Mapping[str, Text]
    # A market price or rate: indicative in the terms, and confirmed by two people on the last cum day.
    confirmed: bool
    # Below this part of the share price, an amount in pence looks like a figure in pounds.
    least: Fraction | None


def term(
    en: str,
    de: str,
    unit: Unit,
    *,
    optional: bool = False,
    read: Callable[[object], Any] | None = None,
    choices: Mapping[str, Text] | None = None,
    confirmed: bool = False,
    least: Fraction | None = None,
) -> Any:
    """Declares a term of an event kind. An optional amount may be zero; every other figure is positive."""
    read = read or (not_negative if optional and unit is Unit.MONEY else positive)
    declared = Term("", Text(en, de), unit, not optional, read, choices or {}, confirmed, least)
    return field(default=None if optional else MISSING, metadata={"term": declared})


def amount(value: Decimal | None) -> Fraction:
    return Fraction(value or 0)


@dataclass(frozen=True, kw_only=True)
class Event:
    kind: ClassVar[str]
    title: ClassVar[Text]
    uses_close: ClassVar[bool] = False  # R depends on the closing price S
    method: ClassVar[Method] = Method.RATIO
    effect: ClassVar[Effect] = Effect.STAYS
    requires: ClassVar[tuple[str, ...]] = ()  # fields of the announcement that this kind cannot do without

    # These follow from `method` and `effect`, and no kind sets them.
    rescales: ClassVar[bool] = True  # strikes, sizes and prices change by R
    settles: ClassVar[bool] = False  # the contracts end at fair value
    allows_successors: ClassVar[bool] = True  # its products may be replaced by new ones on standard terms

    def __init_subclass__(cls) -> None:
        cls.rescales = cls.method is Method.RATIO
        cls.settles = cls.method is Method.SETTLEMENT
        cls.allows_successors = cls.rescales or cls.effect is not Effect.STAYS

    def factor(self, close: Fraction) -> Fraction | None:
        """The unrounded R, or None where the event is worth nothing."""
        raise NotImplementedError

    def formula(self) -> str:
        """The right-hand side of R, with S for the close and {name} for each term."""
        raise NotImplementedError

    def in_words(self) -> Text:
        """One sentence that settles the direction of the ratio, with {name} for each term."""
        raise NotImplementedError

    def settlement_basis(self) -> Decimal:
        """The price that stands for the share in a settlement at fair value."""
        raise NotImplementedError

    def basket_factor(self, r_factor: Decimal | None) -> Fraction:
        """How many shares a basket gets for each one that it holds: of itself, or of another company."""
        return 1 / Fraction(r_factor or 1)

    def advice(self, currency: str) -> str:
        """A sentence for whoever captures these terms, where another kind may fit them better."""
        return ""

    def check(self) -> None:
        """Refuses terms that do not fit together."""

    def worthless_up_to(self) -> Decimal | None:
        """The closing price at or below which nothing is adjusted."""
        return None

    def currency_of(self, name: str, currency: str) -> str:
        """The unit of an amount, in an action whose currency is given."""
        return currency

    def worth(self, name: str) -> Fraction:
        """An amount in the action's currency."""
        return amount(getattr(self, name))

    def in_currency(self, currency: str) -> Self:
        """The event as it stands in an action of this currency, or a refusal."""
        return self

    @property
    def changes_value(self) -> bool:
        """A contract on the share that the action left out would not be worth what it was."""
        return self.rescales or self.settles or self.effect is not Effect.STAYS

    @property
    def noun(self) -> str:
        """The title within a sentence."""
        return self.title.en[0].lower() + self.title.en[1:]

    def r_factor(self, close: Decimal | None, rulebook: Rulebook = LATEST) -> Decimal | None:
        if close is None and self.uses_close:
            raise Refusal(f"is missing: the R of a {self.noun} depends on it", field="cum_price")
        factor = self.factor(amount(close))
        if factor is None:
            return None
        if not (r_factor := rounded(factor, rulebook.r_places)):
            raise Refusal(f"R rounds to zero at {rulebook.r_places} places", field="terms")
        return r_factor

    @classmethod
    def terms(cls) -> list[Term]:
        return [replace(f.metadata["term"], name=f.name) for f in fields(cls)]

    @classmethod
    def from_json(cls, terms: object) -> Self:
        given = Fields(terms)
        values = {
            t.name: (given.required if t.required else given.optional)(t.name, t.read) for t in cls.terms()
        }
        names = ", ".join(values) or "none"
        given.done(unknown=f"is not a term of {cls.kind}, whose terms are: {names}")
        event = cls(**values)
        event.check()
        return event

    @classmethod
    def from_stored(cls, terms: Mapping[str, str]) -> Self:
        """Undoes `to_json`, and checks nothing."""
        words = {t.name for t in cls.terms() if t.unit in (Unit.CURRENCY, Unit.CHOICE)}
        return cls(**{name: value if name in words else Decimal(value) for name, value in terms.items()})

    def stated(self) -> list[tuple[Term, Any]]:
        return [(t, value) for t in self.terms() if (value := getattr(self, t.name)) is not None]

    def to_json(self) -> dict[str, str]:
        return {t.name: f"{v:f}" if isinstance(v, Decimal) else str(v) for t, v in self.stated()}

    def to_confirm(self) -> list[Term]:
        return [t for t, _ in self.stated() if t.confirmed]

    def with_values(self, values: Mapping[str, Any]) -> Self:
        return replace(self, **values)

    def converted(self, currency: str, to: str) -> Self:
        """The same event with its amounts in pence for pounds, or the other way round."""
        amounts = {t.name: value for t, value in self.stated() if t.unit is Unit.MONEY}
        return self.with_values({name: convert(value, currency, to) for name, value in amounts.items()})


def refuse_payout(payout: Fraction, close: Fraction, field: str) -> None:
    if payout >= close:
        paid, price = (f"{rounded(figure, 8).normalize():f}" for figure in (payout, close))
        raise Refusal(
            f"the payout of {paid} a share is at or above the closing price of {price}", field=field
        )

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
from products.figures import not_negative, plain, positive, rounded


class Text(NamedTuple):
    """A phrase in English and German."""

    en: str
    de: str

    def in_(self, language: str) -> str:
        return self.de if language == "de" else self.en


class Unit(Enum):
    """What a term measures. It decides the term's form field, and how its value is printed."""

    SHARES = auto()
    MONEY = auto()
    RATE = auto()  # an exchange rate
    CURRENCY = auto()
    CHOICE = auto()


class Effect(Enum):
    """What becomes of the underlying."""

    STAYS = auto()  # the same share, perhaps under a new ISIN or name
    REPLACED = auto()  # the acquirer's share takes its place
    BASKET = auto()  # a basket of the share and the one spun off takes its place


@dataclass(frozen=True)
class Term:
    """The declaration of one input of an event kind, such as a rights issue's subscription price."""

    name: str
    label: Text
    unit: Unit
    required: bool
    read: Callable[[object], Any]
    choices: Mapping[str, Text]
    # A market price or rate: indicative in the terms, and confirmed by two people on the last cum day.
    confirmed: bool
    # The smallest plausible amount, as a part of the share price. Less suggests pounds typed as pence.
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
    """Declares a field of an event kind as a `Term`, with its English and German labels.

    A figure must be positive, except that an optional amount of money may be zero. `read` replaces that
    check, and a currency or a choice needs it. See `Term` for `confirmed` and `least`.
    """
    read = read or (not_negative if optional and unit is Unit.MONEY else positive)
    declared = Term("", Text(en, de), unit, not optional, read, choices or {}, confirmed, least)
    return field(default=None if optional else MISSING, metadata={"term": declared})


def amount(value: Decimal | None) -> Fraction:
    """A figure as an exact fraction. One that was not given counts as zero."""
    return Fraction(value or 0)


@dataclass(frozen=True, kw_only=True)
class Event:
    """What a company does to its share. Each subclass is one kind, and an instance holds the terms.

    A kind is a frozen, keyword-only dataclass. It sets `kind` and `title`, declares each input with `term()`,
    and implements `factor`, `formula` and `in_words`. It sets `uses_close` if R depends on the closing price.
    The capture form, the circular and the API all follow from that. `share_count.py` has the simplest kinds.
    """

    kind: ClassVar[str]  # its name in JSON and in the database: at most 32 characters, and never changed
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
        """The unrounded R at this closing price, or None if the event is worth nothing at that price."""
        raise NotImplementedError

    def formula(self) -> str:
        """R's formula as the circular prints it, with S for the close and {name} for each term."""
        raise NotImplementedError

    def in_words(self) -> Text:
        """The event in one sentence, with {name} for each term. It must show which way round a ratio is."""
        raise NotImplementedError

    def settlement_basis(self) -> Decimal:
        """For a kind that settles: the share price from which fair values are worked out."""
        raise NotImplementedError

    def basket_factor(self, r_factor: Decimal | None) -> Fraction:
        """How many shares a basket gets for each one that it holds: of itself, or of another company."""
        return 1 / Fraction(r_factor or 1)

    def advice(self, currency: str) -> str:
        """A hint for the capture form if another kind may fit these terms better, or an empty string."""
        return ""

    def check(self) -> None:
        """Raises `Refusal` if the terms contradict each other. Each has already been checked alone."""

    def worthless_up_to(self) -> Decimal | None:
        """The closing price at or below which nothing is adjusted, or None if there is no such price."""
        return None

    def currency_of(self, name: str, currency: str) -> str:
        """The currency of the amount `name`: the action's own, unless the kind allows foreign cash."""
        return currency

    def worth(self, name: str) -> Fraction:
        """The amount `name`, converted to the action's currency."""
        return amount(getattr(self, name))

    def in_currency(self, currency: str) -> Self:
        """Fits any foreign cash to the action's currency. Refuses a missing or needless exchange rate."""
        return self

    @property
    def changes_value(self) -> bool:
        """Whether a contract on the share would gain or lose value if the action left it out."""
        return self.rescales or self.settles or self.effect is not Effect.STAYS

    @property
    def noun(self) -> str:
        """The English title as it stands within a sentence: "rights issue"."""
        return self.title.en[0].lower() + self.title.en[1:]

    def r_factor(self, close: Decimal | None, rulebook: Rulebook = LATEST) -> Decimal | None:
        """R as the rulebook rounds it, or None if the event is worth nothing. Refuses an R of 0 or less."""
        if close is None and self.uses_close:
            raise Refusal(f"is missing: the R of a {self.noun} depends on it", field="cum_price")
        factor = self.factor(amount(close))
        if factor is None:
            return None
        r_factor = rounded(factor, rulebook.r_places)
        if factor <= 0:
            at = f" at a closing price of {plain(close)}" if close and self.uses_close else ""
            cause = f"R would be {plain(r_factor)}{at}, but must be above zero: check the terms"
            raise Refusal(cause + " and the price" * bool(at), field="terms")
        if not r_factor:
            raise Refusal(f"R rounds to zero at {rulebook.r_places} places", field="terms")
        return r_factor

    @classmethod
    def terms(cls) -> list[Term]:
        """The kind's declared terms, in their order."""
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
        """Each term that has a value, with that value."""
        return [(t, value) for t in self.terms() if (value := getattr(self, t.name)) is not None]

    def to_json(self) -> dict[str, str]:
        return {t.name: f"{v:f}" if isinstance(v, Decimal) else str(v) for t, v in self.stated()}

    def to_confirm(self) -> list[Term]:
        """The stated terms that are market prices or rates, which two people confirm on the last cum day."""
        return [t for t, _ in self.stated() if t.confirmed]

    def with_values(self, values: Mapping[str, Any]) -> Self:
        return replace(self, **values)

    def converted(self, currency: str, to: str) -> Self:
        """The same event with its amounts in pence for pounds, or the other way round."""
        amounts = {t.name: value for t, value in self.stated() if t.unit is Unit.MONEY}
        return self.with_values({name: convert(value, currency, to) for name, value in amounts.items()})


def refuse_payout(payout: Fraction, close: Fraction, field: str) -> None:
    """Refuses a payout that would leave the share worth nothing."""
    if payout >= close:
        paid, price = (f"{rounded(figure, 8).normalize():f}" for figure in (payout, close))
        raise Refusal(
            f"the payout of {paid} a share is at or above the closing price of {price}", field=field
        )

import datetime as dt
from collections.abc import Collection, Mapping, Sequence
from dataclasses import dataclass, field

from corpactions.calc.announcement import Announcement
from corpactions.calc.corrections import Correction
from corpactions.calc.events import Text
from corpactions.calc.rulebooks import Rulebook, rulebook_for
from products.vocabulary import ProductType

FUTURES = (ProductType.FUTURE, ProductType.DIVIDEND_FUTURE)
OPEN_DAY = Text("the last cum day", "letzten Cum-Tag")  # in German, after "am" or "für den"


@dataclass(frozen=True, kw_only=True)
class Edition:
    """The input of `compose`: everything that one circular says, before it is put into a language."""

    exchange: str
    city: str
    contact: str
    number: str | None  # None until the second signature
    date: dt.date
    purpose: str  # a value of Purpose
    announcement: Announcement
    previous: Announcement | None = None  # what an amendment or a correction replaces
    has_final_values: bool = False  # no price or rate among the terms is marked as indicative
    refers_to: str | None = None  # the number of the action's first circular
    reason: str = ""
    effective_date: dt.date | None = None  # of a reversal or a redo
    market: str  # MIC of the home market
    product_types: Mapping[str, ProductType]
    on_baskets: Collection[str] = ()  # products on a basket that holds the share
    currencies: Mapping[str, str] = field(default_factory=dict)  # of the products
    correction: Correction | None = None
    signatures: Sequence[str] = ()
    recorded_rulebook: Rulebook | None = None  # of the result that is taken back

    @property
    def rulebook(self) -> Rulebook:
        return self.recorded_rulebook or rulebook_for(self.announcement.ex_date)

    @property
    def last_cum_day(self) -> dt.date | Text:
        """The date or, while it is open, words that stand for it in a sentence."""
        return self.announcement.last_cum_date or OPEN_DAY

    @property
    def book_day(self) -> dt.date | Text:
        return self.announcement.book_date or OPEN_DAY

    def products_of(self, *types: ProductType) -> list[str]:
        """The codes of the action's products of these types, without those on a basket."""
        direct = (code for code in self.announcement.products if code not in self.on_baskets)
        return [code for code in direct if self.product_types.get(code) in types]

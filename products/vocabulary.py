"""The closed lists of the book, shared by files, models and the calculation."""

from enum import StrEnum


class Choice(StrEnum):
    @property
    def label(self) -> str:
        return self.name.replace("_", " ").capitalize()

    @classmethod
    def choices(cls) -> list[tuple[str, str]]:
        return [(member.value, member.label) for member in cls]


class ProductType(Choice):
    OPTION = "option"
    FUTURE = "future"
    DIVIDEND_FUTURE = "dividend_future"


class ProductStatus(Choice):
    PENDING = "pending"
    ACTIVE = "active"
    HALTED = "halted"
    DISCONTINUED = "discontinued"


class Style(Choice):
    STANDARD = "standard"
    LEPO = "lepo"
    FLEXIBLE = "flexible"

    @property
    def label(self) -> str:
        return "LEPO" if self is Style.LEPO else super().label


class Exercise(Choice):
    AMERICAN = "american"
    EUROPEAN = "european"


class CallPut(Choice):
    CALL = "C"
    PUT = "P"


class OrderKind(Choice):
    ORDER = "order"
    QUOTE = "quote"


class OrderStatus(Choice):
    OPEN = "open"
    DELETED = "deleted"


class Side(Choice):
    BUY = "buy"
    SELL = "sell"


class LoadScope(Choice):
    """What a position file speaks for: the holdings that it names, all in its products, or the whole book."""

    PARTIAL = "partial"
    COMPLETE = "complete"
    SNAPSHOT = "snapshot"

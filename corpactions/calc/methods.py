"""The five ways in which an event is carried out on the contracts.

Each layer keeps one table by method: `calc.plan` for what becomes of a product, `documents.procedure` and
`documents.reversal` for the circular, and `services.booking` for the ledger and its value check.
"""

from enum import Enum

from products.vocabulary import ProductType


class Method(Enum):
    RATIO = "ratio"  # strikes, sizes and prices change by R
    CONVERSION = "conversion"  # fractional option sizes go to whole shares, with R = 1
    BASKET = "basket"  # the terms stay, and the underlying becomes a basket
    IDENTITY = "identity"  # only an ISIN, a name or a code changes
    SETTLEMENT = "settlement"  # every position is closed at fair value, and the products end

    def uses_prices_of(self, type_: str) -> bool:
        """Whether it reads the settlement prices of a product of this type."""
        is_option = type_ == ProductType.OPTION
        return {Method.RATIO: True, Method.CONVERSION: is_option, Method.SETTLEMENT: not is_option}.get(
            self, False
        )

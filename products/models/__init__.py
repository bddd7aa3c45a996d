"""The book: what is traded, who holds it, and at what price.

An `Underlying` has `Product`s, and a product has `Series`. A `Member` has `Account`s, and an account holds a
`Position` in a series. `base` says how every table is protected.
"""

from products.models.audit import AuditLink
from products.models.contracts import BasketComponent, Product, Series, Underlying
from products.models.holdings import Account, Member, Order, Position
from products.models.loads import PositionLoad
from products.models.prices import ClosingPrice, SettlementPrice
from products.models.rehearsal import Rehearsal
from products.models.tokens import ApiToken, RequestCount

__all__ = [
    "Account",
    "ApiToken",
    "AuditLink",
    "BasketComponent",
    "ClosingPrice",
    "Member",
    "Order",
    "Position",
    "PositionLoad",
    "Product",
    "Rehearsal",
    "RequestCount",
    "Series",
    "SettlementPrice",
    "Underlying",
]

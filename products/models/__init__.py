from products.models.audit import AuditLink
from products.models.contracts import BasketComponent, Product, Series, Underlying
from products.models.holdings import Account, Member, Order, Position
from products.models.prices import ClosingPrice, SettlementPrice
from products.models.rehearsal import Rehearsal

__all__ = [
    "Account",
    "AuditLink",
    "BasketComponent",
    "ClosingPrice",
    "Member",
    "Order",
    "Position",
    "Product",
    "Rehearsal",
    "Series",
    "SettlementPrice",
    "Underlying",
]

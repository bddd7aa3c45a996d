"""Checks terms against what ends a product or its code: a settlement, and a change of code."""

from datetime import date

from corpactions.calc.announcement import Announcement
from corpactions.queries.coverage import basket_codes
from corpactions.validation.reviewed import Review
from products.errors import Faults
from products.models import Product


def check_endings(checked: Review, faults: Faults) -> None:
    """A product is settled once, and after everything else that happens to it."""
    terms = checked.announcement
    settles = terms.event.settles
    for code, product in checked.products.items():
        if product.settled_date:
            faults.add(f"{code} was settled on {product.settled_date}: take it out of the terms", "products")
    for code in sorted(basket_codes(checked.share, terms)) if settles else ():
        faults.add(
            f"{code} is on a basket, which a settlement of one share does not end: exclude it", "products"
        )
    for other in checked.awaited:
        if not (shared := ", ".join(sorted(set(terms.products) & set(other.announcement.products)))):
            continue
        if settles and other.is_settlement:
            faults.add(
                f"circular {other.circular} settles {shared} already: amend or withdraw that", "products"
            )
        elif not (terms.ex_date and other.ex_date):
            continue
        elif other.is_settlement and other.ex_date <= terms.ex_date:
            faults.add(f"circular {other.circular} ends {shared} on {other.ex_date}", "ex_date")
        elif settles and other.ex_date >= terms.ex_date:
            cause = (
                f"circular {other.circular} adjusts {shared} on {other.ex_date}, when they will have ended"
            )
            faults.add(f"{cause}: withdraw that first", "ex_date")


def check_new_codes(checked: Review, faults: Faults) -> None:
    """Terms name products by code, so each action must use the code of its own day."""
    terms = checked.announcement
    for code, product in checked.products.items():
        if product.code != code and product.history.filter(code=code).exists():
            faults.add(f"{code} is now called {product.code}: name it so", "products")
    for code in terms.new_codes.values():
        if Product.history.filter(code=code).exists():
            faults.add(f"the code {code} is taken, or once was", "new_codes")
    for other in checked.awaited:
        theirs = other.announcement
        if _place(theirs) > _place(terms) and (stale := terms.new_codes.keys() & set(theirs.products)):
            cause = f"circular {other.circular} comes later, and names {', '.join(sorted(stale))}"
            faults.add(f"{cause}: change the code there, or afterwards", "new_codes")
        elif _place(theirs) < _place(terms) and (stale := theirs.new_codes.keys() & set(terms.products)):
            cause = f"circular {other.circular} gives {', '.join(sorted(stale))} a new code first"
            faults.add(f"{cause}: capture this once that has run", "products")


def _place(terms: Announcement) -> tuple[date, int]:
    return terms.ex_date or date.max, terms.sequence or 1

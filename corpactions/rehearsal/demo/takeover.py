"""The demo's takeover: conditional at first, now fixed, and with the model's values waiting for a person."""

from collections.abc import Callable
from datetime import date, datetime
from decimal import Decimal
from typing import Any

from corpactions.calc.valuation.proposal import days_before
from corpactions.rehearsal.cast import Cast
from corpactions.rehearsal.demo.clearing import deliver
from corpactions.rehearsal.demo.companies import Book, Company
from corpactions.services import drafting, valuing
from products.files.writing import csv_chunks
from products.queries.clock import business_date

TARGET = Company("OSP", "Osprey Pharma AG", "DE000OSP0005", Decimal("31.20"))


def stage_takeover(cast: Cast, now: datetime, day: Callable[[int], date]) -> None:
    """`day` counts trading days from the last one that has closed."""
    public_date = day(-5)
    by: dict[str, Any] = {"actor": cast.supervisor, "now": now}
    book = Book(business_date(now))
    book.list_company(TARGET, day(0))
    book.rows["settlement_prices"].clear()
    for earlier in days_before(public_date):
        book.settle(TARGET, earlier, TARGET.price)
        book.close(TARGET, earlier)
    book.settle(TARGET, day(0), Decimal("35.80"))
    for kind, rows in book.rows.items():
        deliver(now, kind, day(0), "".join(csv_chunks(list(rows[0]), (list(row.values()) for row in rows))))

    offer = TARGET.action(
        "cash_offer", day(3), {"offer_price": "36.00"}, public_date=str(public_date), successors=[]
    )
    conditional = offer | {"conditional": True, "last_cum_date": None, "ex_date": None}
    action = cast.approve(now, drafting.capture(**by, content=conditional))
    reason = "The bidder has announced that all conditions are met."
    cast.approve(now, drafting.revise(**by, action_id=action.pk, content=offer, reason=reason))
    dividend = {"date": day(40), "amount": Decimal("0.45")}
    valuing.request_valuation(**by, action_id=action.pk, rate=Decimal("0.021"), dividends=[dividend])
    valuing.run_next_valuation(now=now)

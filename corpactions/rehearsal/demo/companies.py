"""Made-up companies for the demo's present, and the files of their book."""

import csv
from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass
from datetime import date, timedelta
from decimal import Decimal
from pathlib import Path
from typing import Any

from corpactions.calc.strikes import standard_strikes
from corpactions.rehearsal.demo.notices import notice_text
from products.calendars import is_trading_day, next_trading_day, previous_trading_day
from products.currencies import PENCE, default_strike_decimals
from products.figures import rounded
from products.files.writing import csv_chunks

ACCOUNTS = (("ALPHA", "P1"), ("BRAVO", "M1"), ("DELTA", "A1"))
Row = dict[str, object]


@dataclass(frozen=True)
class Company:
    code: str
    name: str
    isin: str
    price: Decimal
    market: str = "XETR"
    currency: str = "EUR"

    @property
    def size(self) -> int:
        return 1000 if self.currency == PENCE else 100

    def action(self, kind: str, ex_date: date, terms: dict[str, str], **fields: Any) -> dict[str, Any]:
        """An ex date on which the home market is closed moves to the next day on which both trade."""
        while not is_trading_day(ex_date, self.market):
            ex_date = next_trading_day(ex_date)
        return {
            "company": self.name,
            "isin": self.isin,
            "kind": kind,
            "currency": self.currency,
            "terms": terms,
            "last_cum_date": str(previous_trading_day(ex_date, self.market)),
            "ex_date": str(ex_date),
            "products": [self.code, f"{self.code}F"],
            "successors": [
                {"replaces": f"{self.code}F", "code": f"{self.code}G", "contract_size": self.size}
            ],
            **fields,
        }


class Book:
    """Gathers rows and notices, and writes the folder that a replay reads."""

    def __init__(self, today: date) -> None:
        self.expiries = [_third_friday(today + timedelta(days)) for days in (90, 180)]
        self.rows: dict[str, list[Row]] = defaultdict(list)
        self.notices: list[dict[str, Any]] = []

    def list_company(self, company: Company, day: date) -> None:
        """An option and a future, with positions and prices from that day."""
        share = {"underlying_isin": company.isin, "underlying_name": company.name, "market": company.market}
        for code, type_ in ((company.code, "option"), (f"{company.code}F", "future")):
            contract = {"currency": company.currency, "contract_size": company.size}
            self.rows["products"].append({"code": code, "type": type_, **share, **contract})
        for number, series in enumerate(self._series(company)):
            self.rows["series"].append(series)
            long, short = 20 + 15 * (number % 7), 5 + 10 * (number % 3)
            holdings = ((long + short, 0), (0, long), (0, short))
            for place, (bought, sold) in enumerate(holdings):
                member, account = ACCOUNTS[(number + place) % 3]
                holder = {"date": day, "member": member, "account": account}
                self.rows["positions"].append({**holder, **series, "long": bought, "short": sold})
        self.settle(company, day, company.price)

    def settle(self, company: Company, day: date, price: Decimal, *, futures_only: bool = False) -> None:
        for series in self._series(company):
            if isinstance(strike := series["strike"], Decimal):
                in_the_money = (price - strike) * (1 if series["call_put"] == "C" else -1)
                value = max(in_the_money, Decimal(0)) + price / 25
            else:
                value = price * Decimal("1.004")
            if not (futures_only and strike):
                self.rows["settlement_prices"].append({"date": day, **series, "price": rounded(value, 2)})

    def close(self, company: Company, day: date) -> None:
        price = {"price": company.price, "currency": company.currency}
        self.rows["closing_prices"].append({"date": day, "isin": company.isin, **price})

    def quote(self, company: Company, day: date) -> None:
        *_, future = self._series(company)
        order = {"date": day, "order_id": f"{company.code}-1", "member": "BRAVO", "kind": "quote"}
        self.rows["orders"].append(
            {**order, **future, "side": "sell", "quantity": 25, "price": company.price}
        )

    def repriced(self, code: str, day: date, factor: Decimal) -> str:
        """A file that changes the day's settlement price of a product's first series."""
        rows = self.rows["settlement_prices"]
        row = next(row for row in rows if (row["date"], row["product"]) == (day, code))
        row = row | {"price": rounded(Decimal(str(row["price"])) * factor, 2)}
        return "".join(csv_chunks(list(row), [list(row.values())]))

    def write(self, folder: Path) -> None:
        for kind, rows in self.rows.items():
            with (folder / f"{kind}.csv").open("w", newline="", encoding="utf-8") as file:
                writer = csv.DictWriter(file, rows[0])
                writer.writeheader()
                writer.writerows(rows)
        (folder / "notices").mkdir()
        for notice in self.notices:
            (folder / "notices" / f"{notice['isin']}.txt").write_text(notice_text(notice), encoding="utf-8")

    def _series(self, company: Company) -> Iterator[Row]:
        strikes = standard_strikes(company.price, default_strike_decimals(company.currency))[::3]
        options = [
            (company.code, call_put, Decimal(f"{strike:f}")) for strike in strikes for call_put in "CP"
        ]
        for expiry in self.expiries:
            for code, call_put, strike in (*options, (f"{company.code}F", "", None)):
                yield {
                    "product": code,
                    "expiry": expiry,
                    "call_put": call_put,
                    "strike": strike,
                    "version": 0,
                }


def _third_friday(day: date) -> date:
    fifteenth = day.replace(day=15)
    return fifteenth + timedelta((4 - fifteenth.weekday()) % 7)

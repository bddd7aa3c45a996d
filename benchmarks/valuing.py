"""The worker values a share with 5,000 American option series, each from ten days of settlement prices."""

import math
from datetime import date
from decimal import Decimal
from statistics import NormalDist, median

from benchmarks.exchange import EX_DATE, KEY, LAST_CUM_DATE, Exchange, Share, csv_file
from benchmarks.measuring import Databases, Figures, seconds
from corpactions import tasks
from corpactions.calc.valuation.proposal import days_before
from corpactions.services import drafting, valuing

SERIES = 5_000
PUBLIC_DATE, CLOSE, RATE, VOLATILITY = date(2026, 3, 2), 26, 0.025, 0.3


def measure(databases: Databases, shrink: int) -> Figures:
    """On a copy of the database, which must still be empty."""
    return databases.in_own_process(_Valuation(SERIES // shrink))


class _Valuation:
    def __init__(self, series_count: int) -> None:
        self.share = Share(0, series_count, 0)

    def __call__(self, url: str) -> Figures:
        share, days = self.share, days_before(PUBLIC_DATE)
        exchange = Exchange([share])
        exchange.list_contracts()
        options = [series for series in share.series() if ",," not in series]
        prices = (f"{day},{series},{_price(series, day):.4f}" for day in days for series in options)
        exchange.load("settlement_prices", csv_file(f"date,{KEY},price", prices))
        closes = (f"{day},{share.isin},{CLOSE},EUR" for day in days)
        exchange.load("closing_prices", csv_file("date,isin,price,currency", closes))
        offer = {
            **{"company": "Company 0", "isin": share.isin, "currency": "EUR", "products": share.codes},
            **{"kind": "cash_offer", "terms": {"offer_price": "30"}, "public_date": str(PUBLIC_DATE)},
            **{"last_cum_date": str(LAST_CUM_DATE), "ex_date": str(EX_DATE)},
        }
        actor, now = exchange.cast.supervisor, exchange.now
        action = drafting.capture(actor=actor, now=now, content=offer)
        run = valuing.request_valuation(actor=actor, now=now, action_id=action.pk, rate=Decimal(str(RATE)))
        took = seconds(tasks.value_series)
        implied = [float(row[4]) for row in action.valuations.get(pk=run.pk).result.series if row[4]]
        if len(implied) < 0.95 * len(options) or abs(median(implied) - VOLATILITY) > 0.02:
            raise SystemExit("the model did not find the volatilities that the prices were made with")
        return {"valuation_seconds": took}


def _price(series: str, day: date) -> float:
    """By Black and Scholes. An American put is worth a little more, so it implies a little less."""
    _, expiry, call_put, strike, _ = series.split(",")
    years, sign, cdf = (
        (date.fromisoformat(expiry) - day).days / 365,
        1 if call_put == "C" else -1,
        NormalDist().cdf,
    )
    spread, discounted = VOLATILITY * math.sqrt(years), float(strike) * math.exp(-RATE * years)
    d1 = math.log(CLOSE / discounted) / spread + spread / 2
    return sign * (CLOSE * cdf(sign * d1) - discounted * cdf(sign * (d1 - spread)))

"""The model against QuantLib, which shares no code with it."""

import math
import random
from datetime import date, timedelta
from decimal import Decimal

import pytest
import QuantLib

from corpactions.calc.request import calculate
from corpactions.calc.rulebooks import LATEST
from corpactions.calc.settlement import delivery
from corpactions.calc.valuation import model
from corpactions.calc.valuation.inputs import Assumptions, Dividend
from corpactions.calc.valuation.proposal import days_before
from products.errors import Refusal

D, ql = Decimal, QuantLib
TODAY = date(2026, 3, 17)


def quantlib(option, spot, volatility, rate, today=TODAY):
    """A Leisen-Reimer tree, whose error is far below that of Cox-Ross-Rubinstein's."""
    start, end = (ql.Date(day.day, day.month, day.year) for day in (today, option.expiry))
    ql.Settings.instance().evaluationDate = start
    count = ql.Actual365Fixed()
    process = ql.BlackScholesProcess(
        ql.QuoteHandle(ql.SimpleQuote(float(spot))),
        ql.YieldTermStructureHandle(ql.FlatForward(start, float(rate), count)),
        ql.BlackVolTermStructureHandle(
            ql.BlackConstantVol(start, ql.NullCalendar(), float(volatility), count)
        ),
    )
    priced = ql.VanillaOption(
        ql.PlainVanillaPayoff(
            ql.Option.Call if option.call_put == "C" else ql.Option.Put, float(option.strike)
        ),
        ql.AmericanExercise(start, end) if option.is_american else ql.EuropeanExercise(end),
    )
    priced.setPricingEngine(ql.BinomialVanillaEngine(process, "lr", 801))
    return priced.NPV()


@pytest.mark.parametrize("rate", ["-0.007", "0", "0.045"])
def test_values_agree_with_quantlib_to_a_cent(rate):
    draw = random.Random(rate)
    options = [
        (
            model.Option(
                TODAY + timedelta(draw.randint(1, 900)), call_put, D(draw.randint(25, 60)), american
            ),
            D(draw.randint(8, 60)) / 100,
        )
        for call_put in "CP"
        for american in (True, False)
        for _ in range(6)
    ]

    values = model.option_values(options, D(40), Assumptions(TODAY, D(rate)), LATEST)

    expected = [quantlib(option, 40, volatility, rate) for option, volatility in options]
    assert list(map(float, values)) == pytest.approx(expected, abs=0.009)


def test_only_dividends_within_an_options_life_come_off_the_price():
    put = model.Option(date(2026, 12, 18), "P", D(42), is_american=False)
    paid = [(TODAY, "9"), (TODAY + timedelta(73), "1.50"), (date(2026, 12, 19), "9")]
    given = Assumptions(TODAY, D("0.03"), tuple(Dividend(day, D(amount)) for day, amount in paid))

    (value,) = model.option_values([(put, D("0.3"))], D(40), given, LATEST)

    assert float(value) == pytest.approx(quantlib(put, 40 - 1.5 * math.exp(-0.006), 0.3, 0.03), abs=0.007)


def test_an_american_call_is_worth_its_exercise_before_a_dividend():
    call = model.Option(date(2026, 6, 19), "C", D(20), is_american=True)
    given = Assumptions(TODAY, D("0.01"), (Dividend(TODAY + timedelta(1), D(3)),))

    assert model.option_values([(call, D("0.2"))], D(40), given, LATEST) == [D("20.00")]


@pytest.mark.parametrize("call_put", "CP")
def test_the_volatility_is_the_mean_of_the_days_that_imply_one(call_put):
    option = model.Option(date(2026, 12, 18), call_put, D(32), is_american=True)
    days = {date(2026, 3, 2): (30, 0.2), date(2026, 3, 3): (31, 0.25), date(2026, 3, 4): (33, 0.36)}
    history = [
        model.Quote(option, day, D(close), D(quantlib(option, close, volatility, 0.03, day)))
        for day, (close, volatility) in days.items()
    ]
    history.append(model.Quote(option, date(2026, 3, 5), D(32), D(0)))

    (implied,) = model.mean_volatilities([history], Assumptions(TODAY, D("0.03")))

    assert (float(implied.volatility), implied.days) == (pytest.approx(0.27, abs=0.001), 3)


@pytest.mark.parametrize(
    ("call_put", "price"), [("P", "20"), ("P", "19"), ("P", "55"), ("C", "0"), ("C", "31")]
)
def test_a_price_with_no_time_value_or_beyond_all_reason_implies_nothing(call_put, price):
    quote = model.Quote(model.Option(date(2026, 6, 19), call_put, D(50), True), TODAY, D(30), D(price))

    assert model.mean_volatilities([[quote], []], Assumptions(TODAY, D("0.03"))) == [(None, 0), (None, 0)]


def test_the_ten_days_leave_out_the_day_itself_and_the_exchanges_holidays():
    days = days_before(date(2026, 4, 8))

    assert [day.day for day in days] == [23, 24, 25, 26, 27, 30, 31, 1, 2, 7]


OFFER = {
    "kind": "cash_offer",
    "ex_date": "2026-03-18",
    "currency": "GBX",
    "terms": {"offer_price": "850"},
    "valuation": {"date": "2026-03-17", "rate": "0.04"},
}
FUTURE = {"type": "future", "expiry": "2027-03-17", "contract_size": "1000", "settlement_price": "880"}
PUT = {"type": "option", "expiry": "2026-04-17", "contract_size": "1000", "call_put": "P", "strike": "1200"}


def test_a_what_if_values_in_pence_and_pays_in_pounds():
    series = [FUTURE, PUT | {"volatility": "0.2"}, FUTURE | {"type": "dividend_future"}]

    result = calculate(OFFER | {"series": series})

    assert result["series"] == [
        {"fair_value": "884.69", "settlement": "46.90"},  # 850 × e^0.04 = 884.689…
        {"fair_value": "350.00", "settlement": "3500.00"},
        {"fair_value": None, "settlement": None},
    ]
    assert "series[2]" in result["warnings"][0]


@pytest.mark.parametrize(
    ("change", "fault"),
    [
        ({"series": [PUT]}, r"series\[0\].volatility: is missing"),
        ({"series": [PUT | {"volatility": "25"}]}, "such as 0.25"),
        ({"series": [FUTURE | {"expiry": "2026-03-17"}]}, "must be after the valuation date"),
        ({"valuation": {"date": "2026-03-17", "rate": "4"}}, "not 400%"),
        ({"valuation": None}, "valuation: is missing"),
        (
            {"valuation": OFFER["valuation"] | {"dividends": [{"date": "2026-05-04", "amount": "900"}]}},
            "worth more than the share",
        ),
    ],
)
def test_a_what_if_refuses_what_it_cannot_value(change, fault):
    with pytest.raises(Refusal, match=fault):
        calculate(OFFER | {"series": [FUTURE]} | change)


@pytest.mark.parametrize(
    ("call_put", "strike", "price", "currency", "expected"),
    [
        ("C", "40.46", "50", "EUR", (108, "-4369.68", "0.7413", "7.07")),
        ("P", "40.46", "30", "EUR", (-108, "4369.68", "0.7413", "7.75")),
        ("C", "400", "500", "GBX", (108, "-432.00", "0.7413", "0.74")),
    ],
)
def test_an_exercise_delivers_whole_shares_and_pays_the_fraction(call_put, strike, price, currency, expected):
    shares, *figures = delivery(
        call_put=call_put, strike=D(strike), size=D("108.7413"), share_price=D(price), currency=currency
    )

    assert (shares, *map(str, figures)) == expected

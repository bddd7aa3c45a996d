from decimal import Decimal

import pytest

from corpactions.calc.strikes import default_interval, standard_strikes


@pytest.mark.parametrize(
    ("price", "decimals", "step"),
    [
        ("40", 2, "1"),
        ("6.34", 2, "0.2"),
        ("100", 2, "2.5"),
        ("100", 0, "2"),
        ("370", 0, "10"),
        ("0.03", 2, "0.01"),
    ],
)
def test_the_default_step_is_round_and_fits_the_products_decimals(price, decimals, step):
    assert default_interval(Decimal(price), decimals) == Decimal(step)


@pytest.mark.parametrize(
    ("price", "interval", "strikes"),
    [
        ("40.40", None, "37 38 39 40 41 42 43"),
        ("42.50", "5", "30 35 40 45 50 55 60"),
        ("0.02", None, "0.01 0.02 0.03 0.04 0.05 0.06 0.07"),
    ],
)
def test_seven_strikes_above_zero_surround_the_price(price, interval, strikes):
    listed = standard_strikes(Decimal(price), 2, interval and Decimal(interval))

    assert listed == [Decimal(strike) for strike in strikes.split()]

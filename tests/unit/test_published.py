"""Adjustments that Eurex published. Each line of the data names its source.

Ex dates there are approximate, and only select the rulebook. Sizes beside a strike or a price are fillers.
"""

import json
from decimal import Decimal
from pathlib import Path

import pytest

from corpactions.calc.request import calculate

CASES = [
    json.loads(line)
    for line in Path(__file__).with_name("published_adjustments.jsonl").read_text().splitlines()
]


@pytest.mark.parametrize("case", CASES, ids=lambda case: case["event"])
def test_published_figures_are_reproduced(case):
    request = {name: case.get(name) for name in ("kind", "ex_date", "currency", "cum_price", "terms")}

    result = calculate(request | {"series": [series["before"] for series in case["series"]]})

    assert result["adjusted"]
    assert result["warnings"] == []
    if case["published_r"]:
        assert Decimal(result["r_factor"]) == Decimal(case["published_r"])
    for series, got in zip(case["series"], result["series"], strict=True):
        published = {name: Decimal(value) for name, value in series["published"].items()}
        assert {name: Decimal(got[name]) for name in published} == published

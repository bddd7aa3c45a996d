"""The worked examples of docs/rules.md, which were worked out apart from the calculation."""

import json
import re
from decimal import Decimal
from pathlib import Path

import pytest

from corpactions.calc import wording
from corpactions.calc.events import KINDS, read_event
from corpactions.calc.methods import Method
from corpactions.calc.request import calculate

REFERENCE = (Path(__file__).parents[3] / "docs" / "rules.md").read_text(encoding="utf-8")
EXAMPLES = REFERENCE.partition("## Worked examples")[2].partition("\n## ")[0]
OWN_EXAMPLES = (Method.SETTLEMENT, Method.CONVERSION)
OPTION = {"type": "option", "strike": "42.00", "contract_size": "100", "settlement_price": "2.35"}
FUTURE = {"type": "future", "contract_size": "100", "settlement_price": "40.20"}


def rows(kind):
    return [
        [cell.strip() for cell in row.split("|")] for row in re.findall(rf"\| `{kind}` \|(.*)\|", EXAMPLES)
    ]


def figures(*texts):
    return [None if text in (None, "none") else Decimal(text.replace("−", "-")) for text in texts]


@pytest.mark.parametrize("kind", [kind for kind, event in KINDS.items() if event.method not in OWN_EXAMPLES])
def test_every_kind_has_a_worked_example_that_is_right(kind):
    assert len(rows(kind)) == 2, "give it a row in each table of worked examples in docs/rules.md"
    (terms, formula, r_factor), (strike, size, price, whole_size, payment) = rows(kind)
    terms = dict(pair.split() for pair in terms.split(",") if pair)
    request = {"kind": kind, "terms": terms, "currency": "EUR", "cum_price": "40", "series": [OPTION, FUTURE]}

    results = [calculate(request | {"ex_date": day}) for day in ("2025-11-13", "2025-11-14")]

    assert wording.formula(read_event(kind, terms, "EUR"), Decimal(40)) == f"R = {formula}"
    for result, expected in zip(results, [(size, None), (whole_size, payment)], strict=True):
        option, future = result["series"]
        assert result["r_factor"] == r_factor
        assert option["strike"] == strike
        assert figures(option["contract_size"], option["equalisation"]) == figures(*expected)
        assert figures(future["contract_size"], future["settlement_price"]) == figures(size, price)


def test_the_sample_request_gives_the_first_example():
    request = json.loads(re.search("```json(.*?)```", EXAMPLES, re.DOTALL)[1])

    assert calculate(request)["r_factor"] == rows("rights_issue")[0][-1]

import json

import pytest

from corpactions.calc.announcement import Announcement
from products.errors import Refusal
from tests.unit.documents.editions import EXAMPLES, SUCCESSOR, announcement


@pytest.mark.parametrize("example", EXAMPLES)
def test_an_announcement_survives_json_unchanged(example):
    content = announcement(example).to_json()

    assert Announcement.from_json(json.loads(json.dumps(content))).to_json() == content


def test_what_was_typed_loosely_is_tidied():
    action = announcement(
        company=" Example\n AG ", products=["exa", " exaf"], circular="7/26", date="2026-03-02", new_name=" "
    )

    assert (action.company, action.products) == ("Example AG", ("EXA", "EXAF"))
    assert (action.circular, action.new_name) == ("007/26", None)


def test_pounds_convert_to_pence():
    action = announcement(currency="GBP").in_currency("GBX")

    assert (action.currency, action.event.to_json()["subscription_price"]) == ("GBX", "450")


@pytest.mark.parametrize(
    ("example", "fields", "message"),
    [
        (
            "rights",
            {"ex_date": "2026-03-13"},
            "ex_date: the ex date 2026-03-13 is not after the last cum day",
        ),
        ("rights", {"isin": "GB0007547839"}, "isin: the ISIN GB0007547839 has a wrong check digit"),
        ("rights", {"company": "  "}, "company: is missing"),
        ("rights", {"company": "A\0G"}, "company: holds a control character"),
        ("rights", {"company": "A" * 201}, "company: is longer than 200"),
        ("rights", {"products": []}, "products: is missing"),
        ("rights", {"products": ["EXAF", "exaf"]}, "products: EXAF is named twice"),
        ("rights", {"products": ["EXA"]}, "successors: EXAF is not among the action's products"),
        ("rights", {"wind_down": ["EXAF"]}, "wind_down: EXAF is named twice"),
        ("rights", {"successors": [SUCCESSOR | {"code": "EXA"}]}, "successors: EXA is named twice"),
        ("rights", {"successors": [SUCCESSOR | {"contract_size": "0"}]}, "successors[0].contract_size: must"),
        ("rights", {"standard_sizes": {"EXA": "1.00001"}}, "standard_sizes: 1.00001 has more than 4 decimal"),
        ("rights", {"circular": "110/08"}, "date: is missing"),
        ("rights", {"sequence": 0}, "sequence: must be a whole number from 1 to 99"),
        ("rights", {"high_priority": "no"}, "high_priority: must be true or false"),
        ("rights", {"exdate": "2026-03-17"}, "exdate: is not a known field"),
        ("new ISIN", {"new_isin": None}, "new_isin: is missing: a change of ISIN needs it"),
        ("new ISIN", {"new_isin": "GB0007547838"}, "new_isin: GB0007547838 is the share's present ISIN"),
        ("new name", {"successors": [SUCCESSOR]}, "successors: a change of name needs no successor"),
        ("merger", {"new_isin": None}, "new_isin: is missing: give the ISIN of Acquirer plc"),
        ("basket", {"distributed_isin": None}, "distributed_isin: is missing"),
    ],
)
def test_an_inconsistent_announcement_is_refused(example, fields, message):
    with pytest.raises(Refusal) as refusal:
        announcement(example, **fields)

    assert str(refusal.value).startswith(message)


def test_all_faults_are_reported_at_once():
    with pytest.raises(Refusal) as refusal:
        announcement(isin="x", ex_date="soon", terms={"held": "0", "offered": "1", "subscription_price": "1"})

    assert {fault.field for fault in refusal.value.faults} == {"isin", "ex_date", "held"}

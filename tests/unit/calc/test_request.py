import io
import json
from contextlib import suppress

import pytest
from hypothesis import given
from hypothesis import strategies as st

from corpactions.calc.request import calculate, calculate_all
from products.errors import Refusal

OPTION = {"type": "option", "strike": "7.00", "version": 0, "contract_size": "100"}
REQUEST = {
    "kind": "rights_issue",
    "ex_date": "2008-11-13",
    "currency": "EUR",
    "cum_price": "9",
    "terms": {"held": "4", "offered": "1", "subscription_price": "4.50"},
    "series": [OPTION],
}
LINE = json.dumps(REQUEST)
ADJUSTED = {"strike": "6.30", "version": 1, "contract_size": "111.1111"}
RESULT = {
    "adjusted": True,
    "r_factor": "0.90000000",
    "rulebook": "fractional-sizes",
    "series": [ADJUSTED | {"settlement_price": None, "equalisation": None}],
    "warnings": [],
}


def results(text, encoding="utf-8"):
    return calculate_all(io.BytesIO(text.encode(encoding)))


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16"])
@pytest.mark.parametrize("between", ["\n", "\r\n\r\n", "\r"])
def test_each_request_gets_its_result(encoding, between):
    assert results(LINE + between + json.dumps(REQUEST, indent=2), encoding) == [RESULT, RESULT]


def test_bare_numbers_and_loosely_typed_choices_are_read_exactly():
    series = {"type": " Option ", "strike": 7.0, "version": 0.0, "contract_size": 100}

    assert results(json.dumps(REQUEST | {"cum_price": 9.0, "series": [series]})) == [RESULT]


def test_worthless_rights_leave_the_series_alone():
    result = calculate(REQUEST | {"cum_price": "4.50"})

    assert (result["adjusted"], result["r_factor"]) == (False, None)
    assert result["series"][0].items() >= {"strike": "7.00", "version": 0, "contract_size": "100"}.items()


def test_a_series_may_state_its_strike_decimals():
    assert (
        calculate(REQUEST | {"series": [OPTION | {"strike_decimals": 3}]})["series"][0]["strike"] == "6.300"
    )


def test_pounds_labelled_as_pence_give_a_warning():
    (warning,) = calculate(REQUEST | {"currency": "GBp", "cum_price": "900"})["warnings"]

    assert "pounds labelled as pence" in warning


@pytest.mark.parametrize(
    ("changed", "message"),
    [
        ({"cum_price": "0"}, "cum_price: must be above zero"),
        ({"cum_price": None}, "cum_price: is missing"),
        ({"ex_date": "2008-02-30"}, "ex_date: '2008-02-30' is not a date"),
        ({"ex_date": "03/04/2008"}, "ex_date: '03/04/2008' is not a date"),
        ({"currency": "gbp"}, "currency: 'gbp' could be pounds or pence"),
        ({"terms": []}, "terms: must be a JSON object"),
        ({"close": "9"}, "close: is not a known field"),
        ({"series": OPTION}, "series: must be a list"),
        ({"series": [OPTION, OPTION | {"strike": None}]}, "series[1].strike: is missing"),
        ({"series": [OPTION | {"type": "future"}]}, "series[0].strike: only an option has a strike"),
        ({"series": [OPTION | {"version": 0.5}]}, "series[0].version: must be a whole number"),
        ({"series": [OPTION | {"strike": "0.005"}]}, "series[0].strike: the strike 0.005 rounds to zero"),
    ],
)
def test_one_bad_request_refuses_the_file_and_names_line_and_field(changed, message):
    with pytest.raises(Refusal) as refusal:
        results(f"{LINE}\n\n{json.dumps(REQUEST | changed)}")

    assert str(refusal.value).startswith(f"line 3, {message}")


@pytest.mark.parametrize(
    ("data", "message"),
    [
        (b" \n", "holds no request"),
        (b"\n{'kind': 1}", "line 2: is not JSON"),
        (b'{"kind": "\xe4"}', "is not JSON in UTF-8 or UTF-16"),
        (b'{"cum_price": "9", "cum_price": "90"}', "cum_price: is given twice"),
        (b"[" * 100_000, "is nested too deeply"),
    ],
    ids=range(5),
)
def test_a_file_that_is_no_request_is_refused(data, message):
    with pytest.raises(Refusal, match=message):
        calculate_all(io.BytesIO(data))


@given(start=st.integers(0, len(LINE)), cut=st.integers(0, 12), put=st.text('019.-e"{}[],: n\\', max_size=5))
def test_a_mangled_request_gives_a_result_or_a_refusal(start, cut, put):
    with suppress(Refusal):
        assert results(LINE[:start] + put + LINE[start + cut :])[0].keys() == RESULT.keys()

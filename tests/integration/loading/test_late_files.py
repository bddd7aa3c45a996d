from datetime import date
from decimal import Decimal
from io import BytesIO

import pytest

from products.errors import Refusal, TooLate
from products.files import Options
from products.models import Position, Series, SettlementPrice
from products.services.audit import operation
from products.services.loading import load
from tests.desk import HEADERS, shared_fixture

CALL, FUTURE = "ASH,2026-12-18,C,40,0", "ASHF,2026-12-18,,,0"


@shared_fixture
def call(desk):
    """The call of strike 40, which became 38 on 18 March."""
    series = Series.objects.get(call_put="C")
    desk.run(desk.announce())
    return series


def correct(desk, kind, rows, former_terms, **options):
    with operation(**desk.by(), reason="correction") as op:
        stream = BytesIO(f"{HEADERS[kind]}\n{rows}\n".encode())
        return load(op, kind=kind, stream=stream, options=Options(**options), former_terms=former_terms)


@pytest.mark.parametrize(
    ("kind", "rows", "refusal"),
    [
        ("positions", f"2026-03-17,ALPHA,P1,{CALL},5,0", TooLate),
        ("settlement_prices", f"2026-03-17,{FUTURE},41", TooLate),
        ("positions", f"2026-03-17,ALPHA,P1,{CALL},5,0\n2026-03-17,ALPHA,P1,{FUTURE},x,0", Refusal),
        ("orders", f"2026-03-17,7,ALPHA,order,{FUTURE},buy,1,40", Refusal),
    ],
)
def test_only_a_file_that_a_correction_could_load_is_too_late(desk, call, kind, rows, refusal):
    with pytest.raises(Refusal, match="before the adjustment") as refused:
        desk.load(kind, rows)

    assert refused.type is refusal


def test_a_correction_names_each_series_by_the_terms_of_the_rows_date(desk, call):
    desk.load("series", CALL, date="2026-03-18")
    listed_since = Series.objects.get(call_put="C", strike=40, version=0)
    rows = (
        f"2026-03-17,CAROL,P1,{CALL},1,0\n2026-03-18,CAROL,P1,{CALL},2,0\n"
        "2026-03-18,CAROL,P1,ASH,2026-12-18,C,38,1,3,0"
    )

    correct(desk, "positions", rows, [(call.pk, date(2026, 3, 18), Decimal(40), 0)])

    held = Position.objects.filter(account__member__code="CAROL").values_list("long", "series")
    assert dict(held) == {1: call.pk, 2: listed_since.pk, 3: call.pk}


def test_a_correction_does_not_know_a_series_by_terms_that_came_later(desk, call):
    row = "2026-03-17,CAROL,P1,ASH,2026-12-18,C,38,1,3,0"

    with pytest.raises(Refusal, match="the book has no series"):
        correct(desk, "positions", row, [(call.pk, date(2026, 3, 18), Decimal(40), 0)])


def test_a_correction_changes_a_used_price_and_leaves_what_was_made_of_it(desk, call):
    correct(desk, "settlement_prices", f"2026-03-17,{FUTURE},41", [])

    price = SettlementPrice.objects.get(series__product__code="ASHF")
    assert (price.price, price.adjusted_price) == (41, Decimal("38.475"))


def test_a_snapshot_as_a_correction_closes_adjusted_holdings(desk, call):
    rows = f"2026-03-17,ALPHA,P1,{FUTURE},500,0\n2026-03-17,BRAVO,P1,{FUTURE},0,500"

    correct(desk, "positions", rows, [], snapshot=True)

    assert sorted(Position.objects.latest_known().open().values_list("long", "short")) == [(0, 500), (500, 0)]

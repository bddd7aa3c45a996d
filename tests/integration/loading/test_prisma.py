"""A Prisma file may leave out the version, and give a month for the expiry."""

import pytest

from products.errors import Refusal
from products.models import Position

HEADER = "Product ID,Maturity,Call Put Flag,Exercise Price,Net LS Balance"
HOLDER = {"header": HEADER, "member": "CAROL", "account": "P1", "date": "2026-03-10"}


def test_a_month_names_the_one_expiry_in_it(desk):
    desk.load("series", "ASHF,2026-09-18,,,0")

    desk.load("positions", "ASHF,202609,,,10\nASH,2026-12,C,40,-3", **HOLDER)

    held = Position.objects.filter(account__member__code="CAROL").order_by("id")
    assert [(str(row.series), row.long, row.short) for row in held] == [
        ("ASHF 2026-09-18", 10, 0),
        ("ASH 2026-12-18 C 40.00 v0", 0, 3),
    ]


@pytest.mark.parametrize(
    ("month", "cause"),
    [
        ("202612", r"Maturity: ASHF has several expiries in 202612 \(2026-12-11, 2026-12-18\)"),
        ("202611", "Maturity: the book has no series of ASHF that expires in 202611"),
        ("202613", "Maturity: '202613' is not a year and month"),
        ("", "names no expiry"),
    ],
)
def test_a_month_that_names_no_one_expiry_is_refused(desk, month, cause):
    desk.load("series", "ASHF,2026-12-11,,,0")

    with pytest.raises(Refusal, match=f"line 2.*{cause}"):
        desk.load("positions", f"ASHF,{month},,,10", **HOLDER)

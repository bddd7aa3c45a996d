"""Tables that are written in bulk check their foreign keys once a statement, and as strictly."""

import pytest
from django.db import IntegrityError

from products.services import bulk
from products.services.audit import operation

COPY_POSITIONS = """INSERT INTO products_position (account_id, series_id, date, long, short, changed_at)
    SELECT {}, date + 1, long, short, changed_at FROM products_position"""
LAST_ONE = "CASE id WHEN max(id) OVER () THEN 0 ELSE {} END"


@pytest.mark.parametrize(
    ("statement", "cause"),
    [
        (COPY_POSITIONS.format(f"account_id, {LAST_ONE.format('series_id')}"), "series_id is 0"),
        (COPY_POSITIONS.format(f"{LAST_ONE.format('account_id')}, series_id"), "account_id is 0"),
        ("UPDATE products_position SET account_id = -account_id", "not in products_account"),
        ("UPDATE products_settlementprice SET series_id = -series_id", "not in products_series"),
        (
            "INSERT INTO products_settlementprice (series_id, date, price, changed_at) "
            "VALUES (0, '2026-03-10', 1, now())",
            "series_id is 0",
        ),
        ("UPDATE products_series SET id = -id", "keeps its ids"),
        ("UPDATE products_account SET id = -id", "keeps its ids"),
        ("DELETE FROM products_account", "keeps its rows"),
    ],
    ids=range(8),
)
def test_no_row_points_at_nothing(desk, statement, cause):
    with pytest.raises(IntegrityError, match=cause), operation(**desk.by(), reason="by hand"):
        bulk.execute(statement)

"""The least that PostgreSQL can do for the same work: tables with one key, and nothing else."""

from statistics import median

from django.db import connection, transaction

from benchmarks.measuring import seconds
from corpactions.models import CorporateAction
from products.queries.holdings import held_on

ROUNDS, CHUNK = 3, 2**20

FILE_TABLE = """
    CREATE TABLE floor_file (
        date date, member text, account text, product text, expiry date, call_put text, strike numeric,
        version integer, long integer, short integer,
        UNIQUE NULLS NOT DISTINCT (product, expiry, call_put, strike, version, member, account, date)
    )
"""
KEY = "id bigint GENERATED ALWAYS AS IDENTITY PRIMARY KEY"
BOOK_TABLES = f"""
    CREATE TABLE floor_series AS
    SELECT s.id, product_id, expiry, call_put, strike, version, s.contract_size, price, s.changed_at
    FROM products_series s JOIN products_product p ON p.id = product_id
    JOIN products_settlementprice ON series_id = s.id AND date = %(day)s WHERE underlying_id = %(share)s;
    CREATE TABLE floor_position AS
    SELECT id, series_id, account_id, long, short FROM products_position
    WHERE series_id IN (SELECT id FROM floor_series) AND long + short > 0 AND {held_on("%(day)s")};
    ALTER TABLE floor_series ADD PRIMARY KEY (id);
    ALTER TABLE floor_position ADD PRIMARY KEY (id);
    CREATE TABLE floor_history (
        series_id bigint, product_id bigint, expiry date, call_put text, strike numeric, version integer,
        contract_size numeric, price numeric, changed_at timestamptz, {KEY}
    );
    CREATE TABLE floor_carried (series_id bigint, account_id bigint, long integer, short integer, {KEY});
    CREATE TABLE floor_cash (series_id bigint, account_id bigint, net integer, amount numeric, {KEY});
    ANALYZE floor_series, floor_position
"""
ADJUSTMENT = """
    INSERT INTO floor_history SELECT * FROM floor_series;
    UPDATE floor_series SET strike = round(strike * %(r)s, 2), version = version + 1, changed_at = now(),
        contract_size = round(contract_size / %(r)s), price = round(price * %(r)s, 4);
    INSERT INTO floor_history SELECT * FROM floor_series;
    INSERT INTO floor_carried SELECT series_id, account_id, long, short FROM floor_position;
    INSERT INTO floor_cash SELECT series_id, account_id, long - short, round(price * (long - short), 2)
    FROM floor_position JOIN floor_series s ON s.id = series_id
"""


def copy_seconds(file: bytes) -> float:
    """COPY of a position file, as it is, into an empty table whose key is the holding."""

    def copy() -> None:
        with (
            connection.cursor() as cursor,
            cursor.copy("COPY floor_file FROM STDIN (FORMAT csv, HEADER)") as to,
        ):
            for start in range(0, len(file), CHUNK):
                to.write(file[start : start + CHUNK])

    def once() -> float:
        _execute(FILE_TABLE)
        taken = seconds(copy)
        _execute("DROP TABLE floor_file")
        return taken

    return median(once() for _ in range(ROUNDS))


def apply_seconds(action: CorporateAction) -> float:
    """For each series an update and two history rows; for each position a carried row and a cash row."""
    facts = {"share": action.underlying_id, "day": action.last_cum_date, "r": action.determination.r_factor}

    def once() -> float:
        _execute(BOOK_TABLES, facts)
        taken = seconds(lambda: _execute(ADJUSTMENT, facts))
        _execute("DROP TABLE floor_series, floor_position, floor_history, floor_carried, floor_cash")
        return taken

    return median(once() for _ in range(ROUNDS))


def _execute(statements: str, params: dict[str, object] | None = None) -> None:
    with transaction.atomic(), connection.cursor() as cursor:
        cursor.execute(statements, params)

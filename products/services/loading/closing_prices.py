"""A loaded closing price waits for a second person. No message shows one that is still waiting."""

from datetime import timedelta

from products.currencies import PENCE, POUNDS
from products.models import ClosingPrice
from products.queries.clock import market_close
from products.services import bulk
from products.services.loading.batch import Batch, Rule, column, fetch
from products.services.loading.isins import lock_named_shares


def _unit(row: str) -> str:
    return f"replace({row}.currency, '{POUNDS}', '{PENCE}')"


def _amount(row: str) -> str:
    return f"trim_scale({row}.price * CASE {row}.currency WHEN '{POUNDS}' THEN 100 ELSE 1 END)"


MATCHED = f"""
    SELECT r.*, u.id AS share, {_unit("r")} AS unit, {_amount("r")} AS amount, units, currencies,
           needed.currency AS needed_currency, {_unit("needed")} AS needed_unit, u.market, closes_at,
           old.id AS old_id, old.confirmed_by_id IS NOT NULL AS is_confirmed,
           ({_unit("old")}, {_amount("old")}) IS NOT DISTINCT FROM ({_unit("r")}, {_amount("r")})
               AS is_unchanged
    FROM staged r
    LEFT JOIN known_isins known USING (isin)
    LEFT JOIN products_underlying u ON u.id = known.id
    LEFT JOIN needed_closes needed ON (needed.share, needed.date) = (u.id, r.date)
    LEFT JOIN open_markets still ON (still.market, still.date) = (u.market, r.date)
    LEFT JOIN products_closingprice old ON (old.underlying_id, old.date) = (u.id, r.date)
    LEFT JOIN (
        SELECT underlying_id, array_agg({_unit("p")}) AS units,
               string_agg(DISTINCT currency, ', ') AS currencies
        FROM products_product p GROUP BY 1
    ) quoted ON quoted.underlying_id = u.id
"""
RULES = (
    Rule("isin", "share IS NULL", "{isin} is not a share of the book"),
    Rule(
        "currency",
        "unit <> ALL(units) AND unit IS DISTINCT FROM needed_unit",
        "is {currency}, but the products on {isin} are in {currencies}",
    ),
    Rule(
        "currency",
        "unit <> needed_unit",
        "is {currency}, but that day's action needs it in {needed_currency}",
    ),
    Rule(
        "date",
        "closes_at IS NOT NULL AND NOT is_unchanged",
        "the close of {date} cannot be known yet: load it once {market} has closed, at {closes_at}",
    ),
    Rule(
        "price",
        "is_confirmed AND NOT is_unchanged",
        "differs from the confirmed close of {date}: two people can replace that on the action's page",
    ),
)
NAMED_SHARES = "SELECT id FROM known_isins WHERE isin IN (SELECT isin FROM staged)"
RECENT_SESSIONS = """
    SELECT DISTINCT u.market, r.date
    FROM staged r JOIN known_isins known USING (isin) JOIN products_underlying u ON u.id = known.id
    WHERE r.date >= %(since)s
"""


def load(batch: Batch) -> None:
    lock_named_shares(batch, "isin")
    needed = [(*key, currency) for key, currency in batch.outlook.close_currencies().items()]
    bulk.stage("needed_closes", {"share": "bigint", "date": "date", "currency": "text"}, needed)
    _stage_open_markets(batch)
    bulk.create_temp_table("matched", MATCHED)
    batch.check(*RULES)
    batch.drop_repeats("share and date", "coalesce(share::text, isin), date", "unit, amount")
    batch.refuse_faults()
    by = {"actor": batch.op.actor.pk}
    entered_anew = "price = r.price, currency = r.currency, entered_by_id = %(actor)s"
    columns = ["underlying_id", "date", "price", "currency", "entered_by_id"]
    new = "SELECT share, date, price, currency, %(actor)s FROM matched WHERE old_id IS NULL ORDER BY line"
    batch.count(
        changed=batch.update(ClosingPrice, entered_anew, by),
        added=bulk.insert(batch.op, ClosingPrice, columns, new, by),
    )
    batch.report.product_codes = column(
        f"SELECT code FROM products_product WHERE underlying_id IN ({NAMED_SHARES}) ORDER BY 1"
    )


def _stage_open_markets(batch: Batch) -> None:
    """The file's markets and days that have not closed yet."""
    sessions = fetch(RECENT_SESSIONS, {"since": batch.op.today - timedelta(1)})
    still_open = [
        (market, day, f"{close:%H:%M} Frankfurt time")
        for market, day in sessions
        if (close := market_close(day, market)) > batch.op.now
    ]
    bulk.stage("open_markets", {"market": "text", "date": "date", "closes_at": "text"}, still_open)

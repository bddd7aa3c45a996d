"""A loaded closing price waits for a second person. No message shows one that is still waiting."""

from products.currencies import PENCE, POUNDS
from products.models import ClosingPrice
from products.services import bulk
from products.services.loading.batch import Batch, Rule, column, keep


def _unit(row: str) -> str:
    return f"replace({row}.currency, '{POUNDS}', '{PENCE}')"


def _amount(row: str) -> str:
    return f"trim_scale({row}.price * CASE {row}.currency WHEN '{POUNDS}' THEN 100 ELSE 1 END)"


MATCHED = f"""
    SELECT r.*, u.id AS share, {_unit("r")} AS unit, {_amount("r")} AS amount, units, currencies,
           old.id AS old_id, old.confirmed_by_id IS NOT NULL AS is_confirmed,
           ({_unit("old")}, {_amount("old")}) IS NOT DISTINCT FROM ({_unit("r")}, {_amount("r")})
               AS is_unchanged
    FROM staged r
    LEFT JOIN products_underlying u USING (isin)
    LEFT JOIN products_closingprice old ON (old.underlying_id, old.date) = (u.id, r.date)
    LEFT JOIN (
        SELECT underlying_id, array_agg({_unit("p")}) AS units,
               string_agg(DISTINCT currency, ', ') AS currencies
        FROM products_product p GROUP BY 1
    ) quoted ON quoted.underlying_id = u.id
"""
RULES = (
    Rule("isin", "share IS NULL", "{isin} is not a share of the book"),
    Rule("currency", "unit <> ALL(units)", "is {currency}, but the products on {isin} are in {currencies}"),
    Rule(
        "price",
        "is_confirmed AND NOT is_unchanged",
        "differs from the confirmed close of {date}: two people can replace that on the action's page",
    ),
)
NAMED_SHARES = "SELECT id FROM products_underlying WHERE isin IN (SELECT isin FROM staged)"


def load(batch: Batch) -> None:
    batch.lock(share_ids=column(NAMED_SHARES))
    keep("matched", MATCHED)
    batch.check(*RULES)
    batch.drop_repeats("share and date", "isin, date", "unit, amount")
    batch.refuse_faults()
    by = {"actor": batch.op.actor.pk}
    entered_anew = """price = r.price, currency = r.currency, entered_by_id = %(actor)s
        FROM matched r WHERE t.id = r.old_id AND NOT r.is_unchanged"""
    columns = ["underlying_id", "date", "price", "currency", "entered_by_id"]
    new = "SELECT share, date, price, currency, %(actor)s FROM matched WHERE old_id IS NULL ORDER BY line"
    batch.count(
        changed=bulk.update(batch.op, ClosingPrice, entered_anew, by),
        added=bulk.insert(batch.op, ClosingPrice, columns, new, by),
    )
    batch.report.product_codes = column(
        f"SELECT code FROM products_product WHERE underlying_id IN ({NAMED_SHARES}) ORDER BY 1"
    )

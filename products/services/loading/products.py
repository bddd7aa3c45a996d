"""A product file only adds. A row that differs from a product of the book is refused."""

from products.currencies import default_strike_decimals
from products.models import Product, Underlying
from products.services import bulk
from products.services.loading.batch import Batch, Rule, column
from products.services.loading.isins import lock_named_shares

# A column of the file, and where the book keeps it.
TERMS = {
    "type": "p.type",
    "underlying_isin": "CASE own.id WHEN u.id THEN r.underlying_isin ELSE own.isin END",
    "currency": "p.currency",
    "contract_size": "p.contract_size",
    "product_isin": "p.isin",
    "status": "p.status",
    "strike_decimals": "p.strike_decimals",
    "strike_interval": "p.strike_interval",
    "exercise": "p.exercise",
}
MATCHED = f"""
    SELECT r.*, p.id AS old_id, u.id AS share, {", ".join(f"{kept} AS old_{n}" for n, kept in TERMS.items())},
           coalesce(u.name, first_value(r.underlying_name) OVER same_share) AS share_name,
           coalesce(u.market, first_value(r.market) OVER same_share) AS share_market,
           p.id IS NULL AND r.code IN (SELECT code FROM products_historicalproduct) AS was_renamed
    FROM staged r
    LEFT JOIN products_product p USING (code)
    LEFT JOIN products_underlying own ON own.id = p.underlying_id
    LEFT JOIN known_isins known ON known.isin = r.underlying_isin
    LEFT JOIN products_underlying u ON u.id = known.id
    WINDOW same_share AS (PARTITION BY r.underlying_isin ORDER BY r.type = 'dividend_future', line)
"""
RULES = (
    Rule("code", "was_renamed", "{code} is the former code of a product: use its new one"),
    *(
        Rule(
            name,
            f"old_id IS NOT NULL AND {name} IS NOT NULL AND {name} IS DISTINCT FROM old_{name}",
            f"is {{{name}}}, but {{code}} has '{{old_{name}}}' in the book, and a file does not change that",
        )
        for name in TERMS
    ),
    Rule(
        "market", "market <> share_market", "is {market}, but {underlying_isin} is at home on {share_market}"
    ),
)
NEW_SHARES = """
    SELECT underlying_isin, share_name, share_market FROM matched WHERE share IS NULL
    GROUP BY 1, 2, 3 ORDER BY min(line)
"""
COLUMNS = (
    "code",
    "type",
    "underlying_id",
    "currency",
    "contract_size",
    "isin",
    "status",
    "strike_decimals",
    "strike_interval",
    "winds_down",
    "exercise",
)
NEW_PRODUCTS = """
    SELECT code, type, coalesce(share, u.id), currency, contract_size, coalesce(product_isin, ''),
           coalesce(status, 'active'), coalesce(strike_decimals, usual_decimals), strike_interval, FALSE,
           coalesce(exercise, 'american')
    FROM matched LEFT JOIN products_underlying u ON u.isin = underlying_isin JOIN usual USING (currency)
    WHERE old_id IS NULL ORDER BY line
"""


def load(batch: Batch) -> None:
    codes = batch.report.product_codes = column("SELECT DISTINCT code FROM staged ORDER BY 1")
    lock_named_shares(batch, "underlying_isin", codes)
    bulk.create_temp_table("matched", MATCHED)
    batch.check(*RULES)
    batch.drop_repeats("product", "code", ", ".join(TERMS))
    batch.refuse_faults()
    usual = [(unit, default_strike_decimals(unit)) for unit in column("SELECT DISTINCT currency FROM staged")]
    bulk.stage("usual", {"currency": "text", "usual_decimals": "integer"}, usual)
    bulk.insert(batch.op, Underlying, ["isin", "name", "market"], NEW_SHARES)
    batch.count(added=bulk.insert(batch.op, Product, COLUMNS, NEW_PRODUCTS))
    batch.note(
        "These ISINs are former or coming ones of a share of the book",
        """SELECT DISTINCT underlying_isin || ' (' || name || ')'
        FROM matched JOIN products_underlying u ON u.id = share AND u.isin <> underlying_isin""",
    )
    batch.note(
        "These shares keep their first name, though a row gives another",
        "SELECT DISTINCT share_name FROM matched WHERE underlying_name <> share_name",
    )

"""Finds the series that a row names, and holds the rules for doing so."""

from products.services import bulk
from products.services.loading.batch import Batch, Rule, column

NAME = "{product} {expiry} {call_put} {strike} version {version}"

# Rows `r` of the file, with their product `p` and each series `s` that they could mean.
FROM_SERIES = """
    FROM staged r
    LEFT JOIN named_products p ON p.code = r.product
    LEFT JOIN named_series s ON (s.product_id, s.expiry, s.call_put, s.strike, s.version)
        = (p.id, r.expiry, coalesce(r.call_put, ''), coalesce(r.strike, 0), coalesce(r.version, 0))
"""
THE_ONE_NAMED = """AND s.id = coalesce(r.series_id, s.id) AND s.style = coalesce(r.style, s.style)
    AND r.date >= s.from_date AND r.date < s.until_date"""
PRODUCT_FACTS = (
    "p.id AS product_id, p.is_option, p.adjusted_date, p.pending_date, p.settled_date, p.in_snapshot, "
    "p.is_overdue, s.id AS series"
)

KEY_RULES = (
    Rule("product", "product_id IS NULL", "{product} is not a product of the book"),
    Rule("call_put", "is_option AND call_put IS NULL", "is empty, but {product} is an option"),
    Rule("strike", "is_option AND coalesce(strike, 0) = 0", "must be above zero, as {product} is an option"),
    Rule("version", "is_option AND version IS NULL", "is empty, but {product} is an option"),
    Rule("call_put", "NOT is_option AND call_put IS NOT NULL", "must be empty, as {product} is a future"),
    Rule("strike", "NOT is_option AND strike > 0", "must be empty, as {product} is a future"),
    Rule("version", "NOT is_option AND version > 0", "must be 0, as {product} is a future"),
)
# An export names each series by its id, and so can be loaded again whatever has happened since. And a
# snapshot must not be held up by rows that change nothing: every share's actions wait for it.
NOT_AN_ECHO = "NOT (is_unchanged AND series IS NOT NULL AND (series_id IS NOT NULL OR in_snapshot))"
# Nor by an overdue adjustment. A whole book in the new terms would name a version that does not exist yet.
NOT_IN_OLD_TERMS = "NOT (in_snapshot AND is_overdue AND series IS NOT NULL)"
DATE_RULES = (
    Rule(
        "date",
        f"date < adjusted_date AND {NOT_AN_ECHO}",
        "{date} is before the adjustment of {product} on {adjusted_date}, and its series have changed since",
        is_lateness=True,
    ),
    Rule(
        "date",
        f"is_option AND date >= pending_date AND {NOT_AN_ECHO} AND {NOT_IN_OLD_TERMS}",
        "{product} is yet to be adjusted for {pending_date}, so strike and version on {date} are ambiguous: "
        "load the row once the adjustment is applied",
    ),
)
SERIES_RULES = (
    *KEY_RULES,
    *DATE_RULES,
    Rule("series_id", "series IS NULL AND series_id IS NOT NULL", f"{{series_id}} is not the id of {NAME}"),
    Rule("series", "series IS NULL", f"the book has no {{style}} series {NAME}"),
)
SETTLED = "{product} was settled at fair value, and its series ended as {settled_date} began"
ENDED = """
    SELECT line, product FROM staged r JOIN named_products p ON p.code = r.product
    WHERE r.date >= p.settled_date
"""
IN_PRODUCT_CURRENCY = Rule(
    "currency", "currency <> product_currency", "is {currency}, but {product} is quoted in {product_currency}"
)
OF_NAMED_PRODUCTS = """(
    SELECT s.* FROM named_products p,
    LATERAL (SELECT * FROM products_series WHERE product_id = p.id OFFSET 0) s OFFSET 0
) series"""
CURRENT_SERIES = f"""
    SELECT id, product_id, expiry, call_put, coalesce(strike, 0) AS strike, version, style, contract_size,
           dividends_paid, '-infinity'::date AS from_date, 'infinity'::date AS until_date
    FROM {OF_NAMED_PRODUCTS}
"""
# A row for each span of days in which a series kept its strike and version.
SERIES_THROUGH_TIME = f"""
    SELECT id, product_id, expiry, call_put, coalesce(terms.strike, 0) AS strike, terms.version, style,
           greatest(lag(until_date) OVER (PARTITION BY id ORDER BY until_date), listed_date, '-infinity')
               AS from_date, until_date
    FROM {OF_NAMED_PRODUCTS} JOIN (
        SELECT id, until_date, strike, version FROM former_terms
        UNION ALL SELECT id, 'infinity', strike, version FROM products_series
    ) terms USING (id)
"""
FORMER_TERMS = {"id": "bigint", "until_date": "date", "strike": "numeric", "version": "smallint"}


def lock_products(batch: Batch, *, whole_book: bool = False) -> None:
    """Locks the shares of the file's products, then copies out what `FROM_SERIES` joins."""
    codes = batch.report.product_codes = column("SELECT DISTINCT product FROM staged ORDER BY 1")
    batch.lock(codes, column("SELECT id FROM products_underlying") if whole_book else ())
    bulk.stage("pending", {"code": "text", "pending_date": "date"}, batch.pending().items())
    bulk.create_temp_table(
        "named_products",
        """SELECT p.*, p.type = 'option' AS is_option, pending_date, %(whole_book)s AS in_snapshot,
               pending_date <= %(today)s AS is_overdue
        FROM products_product p LEFT JOIN pending USING (code) WHERE code = ANY(%(codes)s)""",
        {"codes": codes, "whole_book": whole_book, "today": batch.op.today},
    )
    if batch.former_terms is None:
        bulk.create_temp_table("named_series", CURRENT_SERIES)
    else:
        bulk.stage("former_terms", FORMER_TERMS, list(batch.former_terms))
        bulk.create_temp_table("named_series", SERIES_THROUGH_TIME)


def leave_out_ended(batch: Batch) -> None:
    """Drops the rows for contracts that had been settled by their date, and reports them.

    Other systems may carry such contracts for a while, and every other share's actions wait for their
    files. A file with nothing else in it is left as it is, for `SETTLED` to refuse.
    """
    if not column("SELECT id FROM named_products WHERE settled_date IS NOT NULL LIMIT 1"):
        return
    ended = bulk.create_temp_table("ended", ENDED)
    if 0 < ended < batch.report.rows:
        bulk.execute("DELETE FROM staged WHERE line IN (SELECT line FROM ended)")
        batch.report.rows -= ended
        batch.note(
            f"Rows left out, as their contracts were settled at fair value and have ended ({ended:,})",
            "SELECT DISTINCT product FROM ended",
        )


def check_series(batch: Batch, *rules: Rule, by_date: bool = True) -> None:
    """Each row of `matched` must name exactly one series, and keep these rules too.

    Without `by_date`, its date is not held against the adjustments of its product.
    """
    several = """(
        SELECT line, string_agg(series::text, ', ' ORDER BY series) AS ids FROM matched
        WHERE line IN (SELECT line FROM matched GROUP BY line HAVING count(*) > 1) GROUP BY line
    ) several"""
    batch.check(*(rule for rule in SERIES_RULES if by_date or rule not in DATE_RULES), *rules)
    cause = "several series have this strike and version: add a series_id column, with one of {ids}"
    if column("SELECT count(*) FROM matched") != [batch.report.rows]:
        batch.check(Rule("series_id", "TRUE", cause), rows=several)
    if batch.faults:  # rows with no series would pass for repeats of each other
        bulk.execute("DELETE FROM matched WHERE series IS NULL")

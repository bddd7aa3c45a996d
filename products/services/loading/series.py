"""A series file only adds. A row that differs from a listed series is refused.

The one figure that it may change is `dividends_paid`, which grows during a dividend future's period.
"""

from products.files.columns import DATE
from products.files.reading import stated
from products.models import Series
from products.services import bulk
from products.services.loading.batch import Batch, Rule
from products.services.loading.matching import (
    DATE_RULES,
    FROM_SERIES,
    KEY_RULES,
    NAME,
    NOT_AN_ECHO,
    PRODUCT_FACTS,
    SETTLED,
    lock_products,
)

COLUMNS = (
    "product_id",
    "expiry",
    "call_put",
    "strike",
    "version",
    "style",
    "contract_size",
    "listed_date",
    "dividends_paid",
)

NEW_DIVIDENDS = "r.dividends_paid IS NOT NULL AND r.dividends_paid IS DISTINCT FROM s.dividends_paid"
# A flexible series may share its terms with a listed one. Where strikes have collided, the best fit counts.
MATCHED = f"""
    SELECT DISTINCT ON (line) r.*, {PRODUCT_FACTS}, s.id AS old_id, p.type,
           s.id IS NOT NULL AND NOT ({NEW_DIVIDENDS}) AS is_unchanged,
           coalesce(%(listed)s, CASE WHEN s.id IS NULL OR {NEW_DIVIDENDS} THEN %(today)s END) AS date,
           (SELECT since FROM frozen WHERE code = r.product) AS frozen_since,
           %(listed)s::date AS listed_date, s.style AS old_style, s.contract_size AS old_size,
           p.contract_size AS standard_size, p.status, p.winds_down,
           r.series_id <> coalesce(s.id, 0) AND EXISTS (SELECT FROM products_series WHERE id = r.series_id)
               AS has_wrong_id,
           (p.id, r.expiry) IN (SELECT DISTINCT product_id, expiry FROM named_series) AS has_listed_expiry,
           p.id IN (SELECT DISTINCT product_id FROM named_series) AS has_series
    {FROM_SERIES} AND (r.style IS NULL OR (r.style = 'flexible') = (s.style = 'flexible'))
    ORDER BY line, s.id = r.series_id DESC, s.contract_size = r.contract_size DESC, s.id
"""
RULES = (
    *KEY_RULES,
    Rule("product", "settled_date IS NOT NULL AND NOT is_unchanged", SETTLED),
    Rule(
        "product",
        "series IS NULL AND date >= frozen_since",
        "{product} is to be settled at fair value, and has had no new series since {frozen_since}. If this "
        "one was listed before, give that day with --date",
    ),
    Rule(
        "product",
        f"adjusted_date IS NOT NULL AND listed_date IS NULL AND {NOT_AN_ECHO}",
        "{product} was adjusted on {adjusted_date}: give the day on which the file was made, with --date",
    ),
    *DATE_RULES,
    Rule("series_id", "has_wrong_id", f"{{series_id}} is not the id of {NAME}"),
    Rule(
        "dividends_paid", "dividends_paid > 0 AND type <> 'dividend_future'", "is for dividend futures only"
    ),
    Rule(
        "dividends_paid",
        "dividends_paid > 0 AND NOT is_unchanged AND date >= pending_date",
        "{product} is yet to be adjusted for {pending_date}: load the row once the adjustment is applied",
    ),
    Rule("style", "style = 'lepo' AND NOT is_option", "cannot be lepo, as {product} is a future"),
    Rule("style", "style <> old_style", "is {style}, but the series is listed as {old_style}"),
    Rule("contract_size", "contract_size <> old_size", "is {contract_size}, but the series has {old_size}"),
    Rule("expiry", "winds_down AND NOT has_listed_expiry", "{product} winds down, and gets no new expiry"),
    # A book may start with products that no longer trade, and their series.
    Rule(
        "expiry",
        "status IN ('halted', 'discontinued') AND has_series AND NOT has_listed_expiry",
        "{product} is {status}, and gets no new expiry",
    ),
)
# Only adjusted strikes can collide, and then the file tells them apart by its ids.
KEY = """product, expiry, call_put, coalesce(strike, 0), coalesce(version, 0),
    style IS NOT DISTINCT FROM 'flexible', CASE WHEN version > 0 THEN series_id END"""
TERMS = "coalesce(style, old_style, 'standard'), trim_scale(coalesce(contract_size, old_size, standard_size))"
NEW = f"""
    SELECT product_id, expiry, coalesce(call_put, ''), nullif(strike, 0), coalesce(version, 0), {TERMS},
           listed_date, dividends_paid
    FROM matched WHERE series IS NULL ORDER BY line
"""


def load(batch: Batch) -> None:
    lock_products(batch)
    bulk.stage("frozen", {"code": "text", "since": "date"}, batch.outlook.frozen_products().items())
    bulk.create_temp_table(
        "matched", MATCHED, {"listed": stated(DATE, batch.options), "today": batch.op.today}
    )
    batch.check(*RULES)
    batch.drop_repeats("series", KEY, f"{TERMS}, trim_scale(dividends_paid)")
    batch.refuse_faults()
    batch.count(
        changed=batch.update(Series, "dividends_paid = r.dividends_paid"),
        added=bulk.insert(batch.op, Series, COLUMNS, NEW),
    )
    batch.note(
        "Adjusted series with no contract_size got the standard size of",
        "SELECT DISTINCT product FROM matched WHERE series IS NULL AND version > 0 AND contract_size IS NULL",
    )

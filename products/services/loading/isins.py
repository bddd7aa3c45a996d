"""One share, under each ISIN that it has, had or is about to get."""

from collections.abc import Sequence

from products.services import bulk
from products.services.loading.batch import Batch, column

# The present bearer of an ISIN comes first, then the share that is to get it, then its latest bearer.
KNOWN_ISINS = """
    SELECT DISTINCT ON (isin) isin, id FROM (
        SELECT isin, id, 1 AS rank, 0::bigint AS since FROM products_underlying
        UNION ALL SELECT isin, id, 2, 0 FROM coming_isins
        UNION ALL SELECT isin, id, 3, history_id FROM products_historicalunderlying
    ) bearers ORDER BY isin, rank, since DESC
"""


def lock_named_shares(batch: Batch, isin_column: str, product_codes: Sequence[str] = ()) -> None:
    """Locks the shares that the file names, and leaves the table `known_isins` (isin, id) to join."""
    named = f"SELECT id FROM known_isins WHERE isin IN (SELECT {isin_column} FROM staged)"
    _gather(batch)
    batch.lock(product_codes, column(named))
    _gather(batch)  # an action may have been signed or applied while we waited


def _gather(batch: Batch) -> None:
    bulk.stage("coming_isins", {"isin": "text", "id": "bigint"}, batch.outlook.coming_isins().items())
    bulk.create_temp_table("known_isins", KNOWN_ISINS)

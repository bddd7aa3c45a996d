"""Loads a file into the book, whole or not at all.

The rows are copied into a temporary table, matched with the book, checked and written, each step in one
statement, so memory stays flat however long the file is.
"""

from collections.abc import Callable, Iterable, Mapping
from datetime import date
from typing import BinaryIO, TextIO

from django.db import transaction

from products.errors import Refusal, TooLate
from products.files import Options
from products.files.options import flag
from products.files.reading import reading
from products.progress import Watcher, unwatched
from products.services import bulk
from products.services.audit import Operation
from products.services.loading import closing_prices, orders, positions, products, series, settlement_prices
from products.services.loading.batch import Batch, FormerTerms, Outlook, Report
from products.services.loading.staging import print_staged, stage_file

__all__ = ["FormerTerms", "Outlook", "Report", "load"]

LOADERS = {
    "products": products.load,
    "series": series.load,
    "positions": positions.load,
    "settlement_prices": settlement_prices.load,
    "closing_prices": closing_prices.load,
    "orders": orders.load,
}
CORRECTABLE = ("positions", "settlement_prices")


def load(
    op: Operation,
    *,
    kind: str,
    stream: BinaryIO,
    options: Options,
    pending: Callable[[], Mapping[str, date]] = dict,
    dry_run: TextIO | None = None,
    progress: Callable[[int], None] | None = None,
    only_date: date | None = None,
    name: str = "",
    former_terms: Iterable[FormerTerms] | None = None,
    outlook: Outlook | None = None,
    watch: Watcher = unwatched,
    then: Callable[[Report], None] | None = None,
    loader: Callable[[Batch], None] | None = None,
) -> Report:
    """`pending` is asked, under the lock, for the ex date of each product that awaits an adjustment.

    A dry run does all that a load does, takes it back, and prints the rows as understood. That includes
    `then`, which does what follows from the rows once they are written. `loader` is for a kind whose rows
    the book itself does not keep.

    Positions and settlement prices that an adjustment has overtaken are refused with `TooLate`. With
    `former_terms`, even empty, the load is a signed correction, and the caller answers for the signatures:
    nothing is too late, and a row names its series by the strike and version of its own date.
    """
    for option in ("complete", "snapshot"):
        if getattr(options, option) and kind != "positions":
            raise Refusal("is for positions only", field=flag(option))
    if former_terms is not None and kind not in CORRECTABLE:
        raise Refusal("only positions and settlement prices can be loaded as a correction")
    with transaction.atomic(), reading(kind, stream, options) as file:

        def tell(rows: int) -> None:
            watch("Reading the rows", file.share_read)
            if progress:
                progress(rows)

        watch("Looking through the file", None)
        count = stage_file(kind, file, only_date, tell)
        watch(f"Checking and writing {count:,} rows", None)
        report = Report(rows=count, notes=file.notes)
        batch = Batch(op, options, pending, file.faults, report, name, former_terms, outlook or Outlook())
        with transaction.atomic():
            _run_loader(kind, loader or LOADERS[kind], batch)
            if then:
                then(report)
            if dry_run is not None:
                print_staged(kind, dry_run)
                transaction.set_rollback(True)
    return batch.report


def _run_loader(kind: str, loader: Callable[[Batch], None], batch: Batch) -> None:
    try:
        with bulk.hash_joins_only():
            loader(batch)
    except TooLate as late:
        if kind in CORRECTABLE:
            raise
        raise Refusal(*late.faults) from None

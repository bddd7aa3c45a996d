"""The auditor's check: chain, seals, logins, guards, signatures, and contracts against the ledger."""

from collections.abc import Callable, Iterable, Iterator
from functools import partial

from django.db import connection, transaction

from corpactions.models import Circular
from corpactions.queries.logins import login_faults
from corpactions.queries.signatures import verify_signatures
from products.errors import Refusal
from products.models import AuditLink, Series
from products.progress import Watcher, unwatched
from products.queries.verification import chain_faults, guard_faults, history_faults, rows, seal_faults

# Each step of a series starts where the one before it ended: listing, ledger rows, and the live row.
BROKEN_STEPS = """
    SELECT DISTINCT series_id FROM (
        SELECT series_id, found, lag(left_as) OVER (PARTITION BY series_id ORDER BY place) AS expected
        FROM (
            SELECT id AS series_id, 0 AS place, NULL AS found,
                   ARRAY[strike, version, contract_size] AS left_as
            FROM products_historicalseries WHERE history_type = '+'
            UNION ALL
            SELECT series_id, id, ARRAY[old_strike, old_version, old_size],
                   ARRAY[new_strike, new_version, new_size]
            FROM corpactions_seriesadjustment WHERE corrects_id IS NULL
            UNION ALL
            SELECT id, 9223372036854775807, ARRAY[strike, version, contract_size], NULL FROM products_series
        ) steps
    ) linked WHERE found IS NOT NULL AND found IS DISTINCT FROM expected ORDER BY 1 LIMIT 20
"""


def audit_faults(heads: Iterable[str] = (), *, after: int = 0, watch: Watcher = unwatched) -> list[str]:
    """Verifies the audit chain, and returns what is wrong in sentences.

    `heads` are digests that were published earlier: only they can show a chain that was cut short or
    rewritten whole. With `after`, the number of a verified link, it skips older links and the checks of the
    whole book.
    """
    is_outermost = not connection.in_atomic_block
    with transaction.atomic():
        if is_outermost:  # one snapshot, while work goes on
            rows("SET TRANSACTION ISOLATION LEVEL REPEATABLE READ, READ ONLY")
        missing = [
            head for head in heads if not AuditLink.objects.filter(digest=head.strip().lower()).exists()
        ]
        whole_book = {"history": history_faults, "ledger": _ledger_faults, "signatures": _signature_faults}
        checks: dict[str, Callable[[], Iterable[str]]] = {
            "chain": partial(chain_faults, after),
            "seals": partial(seal_faults, after),
            **({} if after else whole_book),
            "logins": login_faults,
            "guards": guard_faults,
        }
        faults = [f"the published head {head} is not in the chain" for head in missing]
        for done, (name, check) in enumerate(checks.items()):
            watch(f"Checking the {name}", done / len(checks))
            faults += check()
        return faults


def _ledger_faults() -> Iterator[str]:
    for series in Series.objects.filter(pk__in=[id_ for (id_,) in rows(BROKEN_STEPS)]).order_by("id"):
        yield f"series {series.pk} ({series}) does not follow from its listing and its ledger"


def _signature_faults() -> Iterator[str]:
    for circular in Circular.objects.select_related("revision").only("number", "revision").iterator():
        try:
            verify_signatures(circular.revision)
        except Refusal:
            yield f"circular {circular.number}: its terms are not those that two officers signed"

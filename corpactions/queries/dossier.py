"""Gathers everything on record about one action, for an auditor."""

from collections.abc import Iterable, Iterator
from typing import IO, Any

from django.db.models import Q, QuerySet

from corpactions.documents.dossier import Dossier
from corpactions.models import (
    CLOSE,
    Circular,
    CorporateAction,
    FairValue,
    FairValueConfirmation,
    PriceConfirmation,
    PriceEntry,
    Rejection,
    Revision,
    Signature,
    Source,
    Submission,
    ValuationResult,
    Waiver,
)
from corpactions.models.publications import LANGUAGES
from corpactions.queries.exports import EXPORTS
from products.files.writing import csv_chunks
from products.models import AuditLink

LEDGER = {
    "adjustments": "adjustment__action",
    "position_adjustments": "change__adjustment__action",
    "cash_flows": "change__adjustment__action",
}


def dossier_of(action: CorporateAction) -> Dossier:
    """The action's records with the audit links that seal them, its documents, and its part of the ledger."""
    records = dict(_records(action))
    operations = {row["operation"] for rows in records.values() for row in rows}
    links = AuditLink.objects.filter(operation__in=operations).order_by("number")
    records["audit_links"] = [dict(link) for link in links.values()]
    return Dossier(
        records=records,
        sources=((f"{source.pk}-{source.name}", bytes(source.data)) for source in _sources(action)),
        circulars=(
            (f"{circular.slug}-{language}.pdf", bytes(getattr(circular, f"pdf_{language}")))
            for circular in _circulars(action)
            for language in LANGUAGES
        ),
        ledger=_ledger(action),
    )


def write_dossier(action: CorporateAction, target: IO[bytes]) -> None:
    """Release 1.0's name for the two steps together."""
    dossier_of(action).write_zip(target)


def _ledger(action: CorporateAction) -> Iterator[tuple[str, Iterable[str]]]:
    for kind, path in LEDGER.items():
        export = EXPORTS[kind]
        yield kind, csv_chunks(export.header, export.rows(export.everything.filter(**{path: action})))


def _circulars(action: CorporateAction) -> QuerySet[Circular]:
    """Its own, and those of corrections that were signed on another action and reached this one."""
    return Circular.objects.filter(Q(action=action) | Q(pk__in=action.adjustments.values("circular")))


def _sources(action: CorporateAction) -> QuerySet[Source]:
    return Source.objects.filter(pk__in=action.revisions.values("source"))


def _records(action: CorporateAction) -> Iterator[tuple[str, list[dict[str, Any]]]]:
    days = [revision.announcement.last_cum_date for revision in action.revisions.all()]
    entries = PriceEntry.objects.filter(
        Q(action=action) | Q(underlying=action.underlying_id, date__in=days, term=CLOSE)
    )
    revisions = Revision.objects.filter(Q(action=action) | Q(pk__in=_circulars(action).values("revision")))
    tables: dict[str, QuerySet[Any]] = {
        "history": action.history.all(),
        "sources": _sources(action),
        "revisions": revisions,
        "submissions": Submission.objects.filter(revision__in=revisions),
        "signatures": Signature.objects.filter(revision__in=revisions),
        "rejections": Rejection.objects.filter(revision__action=action),
        "circulars": _circulars(action),
        "price_entries": entries,
        "price_confirmations": PriceConfirmation.objects.filter(entry__in=entries),
        "waiver_requests": action.waiver_requests.all(),
        "waivers": Waiver.objects.filter(request__action=action),
        "results": action.determinations.all(),
        "runs": action.adjustments.all(),
        "messages": action.messages.all(),
        "events": action.events.all(),
    }
    if action.is_settlement:
        tables |= {
            "valuations": action.valuations.all(),
            "valuation_results": ValuationResult.objects.filter(valuation__action=action),
            "fair_value_tables": action.fair_value_tables.all(),
            "fair_values": FairValue.objects.filter(table__action=action),
            "fair_value_confirmations": FairValueConfirmation.objects.filter(table__action=action),
        }
    for name, table in tables.items():
        fields = table.model._meta.concrete_fields
        columns = [f.attname for f in fields if f.get_internal_type() != "BinaryField"]
        users = [
            f"{f.name}__username"
            for f in fields
            if f.related_model and f.related_model._meta.model_name == "user"
        ]
        rows = list(table.order_by("pk").values(*columns, *users))
        yield name, _hide_unconfirmed(action, entries, rows) if name == "price_entries" else rows


def _hide_unconfirmed(
    action: CorporateAction, entries: QuerySet[PriceEntry], rows: list[dict[str, Any]]
) -> list[dict[str, Any]]:
    """While a price can still be confirmed, no unconfirmed value is shown."""
    if action.adjustments.exists():
        return rows
    confirmed = set(entries.filter(confirmations__isnull=False).values_list("id", flat=True))
    return [row if row["id"] in confirmed else row | {"value": None} for row in rows]

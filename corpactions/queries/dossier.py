"""One action's whole file, as a zip for an auditor."""

import json
import re
from collections.abc import Iterator
from typing import IO, Any
from zipfile import ZIP_DEFLATED, ZipFile

from django.db.models import Q, QuerySet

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


def write_dossier(action: CorporateAction, target: IO[bytes]) -> None:
    records = dict(_records(action))
    operations = {row["operation"] for rows in records.values() for row in rows}
    links = AuditLink.objects.filter(operation__in=operations).order_by("number")
    records["audit_links"] = [dict(link) for link in links.values()]
    with ZipFile(target, "w", ZIP_DEFLATED) as archive:
        for name, rows in records.items():
            archive.writestr(f"{name}.json", json.dumps(rows, indent=2, ensure_ascii=False, default=_text))
        for source in _sources(action):
            archive.writestr(
                f"sources/{source.pk}-{re.sub(r'[^A-Za-z0-9._-]', '_', source.name)}", bytes(source.data)
            )
        for circular in _circulars(action):
            for language in LANGUAGES:
                archive.writestr(
                    f"circulars/{circular.slug}-{language}.pdf", getattr(circular, f"pdf_{language}")
                )
        for kind, path in LEDGER.items():
            export = EXPORTS[kind]
            with archive.open(f"{kind}.csv", "w", force_zip64=True) as file:
                for chunk in csv_chunks(
                    export.header, export.rows(export.everything.filter(**{path: action}))
                ):
                    file.write(chunk.encode())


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
        yield name, _unseen(action, entries, rows) if name == "price_entries" else rows


def _unseen(
    action: CorporateAction, entries: QuerySet[PriceEntry], rows: list[dict[str, Any]]
) -> list[dict[str, Any]]:
    """While a price can still be confirmed, no unconfirmed value is shown."""
    if action.adjustments.exists():
        return rows
    confirmed = set(entries.filter(confirmations__isnull=False).values_list("id", flat=True))
    return [row if row["id"] in confirmed else row | {"value": None} for row in rows]


def _text(value: Any) -> str:
    return str(value.isoformat()) if hasattr(value, "isoformat") else f"{value:f}"

"""Series and positions as they stood on a day, worked back from the ledger."""

from datetime import date
from typing import Any

from django.db.models import F, OuterRef, Subquery
from django.db.models.functions import Coalesce

from corpactions.models import SeriesAdjustment

OLD = {"strike": "old_strike", "version": "old_version", "contract_size": "old_size"}


def terms_on(day: date | None, path: str = "") -> dict[str, Any]:
    """Annotations `strike_then`, `version_then` and `contract_size_then` for the series at `path`."""
    if day is None:
        return {f"{name}_then": F(path + name) for name in OLD}
    later = SeriesAdjustment.objects.filter(series=OuterRef(f"{path}id"), adjustment__effective_date__gt=day)
    return {
        f"{name}_then": Coalesce(Subquery(later.order_by("id").values(old)[:1]), path + name)
        for name, old in OLD.items()
    }

"""What has happened to a contract, and what is about to."""

from typing import Any

from django.db.models import Q

from corpactions.models import Adjustment, CorporateAction, Status
from corpactions.models.actions import AWAITED, UNSIGNED
from products.models import Product, Series


def story_of(product: Product, series: Series | None = None) -> dict[str, Any]:
    named = Q(revision__content__products__contains=[product.code]) | Q(
        proposal__content__products__contains=[product.code]
    )
    reversing = Q(status=Status.APPLIED) & (Q(reversal_date__isnull=False) | Q(proposal__isnull=False))
    pending = CorporateAction.objects.filter(named, Q(status__in=[*UNSIGNED, *AWAITED]) | reversing)
    changes = {change.adjustment_id: change for change in series.adjustments.all()} if series else {}
    runs = (
        Adjustment.objects.filter(Q(pk__in=changes) if series else Q(product_codes__contains=[product.code]))
        .select_related("action", "determination", "circular__revision")
        .defer("circular__documents", "circular__pdf_en", "circular__pdf_de")
        .prefetch_related("circular__revision__signatures")
        .order_by("id")
    )
    return {
        "product": product,
        "series": series,
        "pending": pending.select_related("underlying").in_order(),
        "predecessors": Product.objects.filter(wind_downs__successor=product).distinct(),
        "successors": Product.objects.filter(pk__in=product.wind_downs.values("successor")),
        "runs": [(run, changes.get(run.pk)) for run in runs],
    }

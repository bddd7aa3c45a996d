from io import BytesIO
from tempfile import TemporaryFile

from django.core.exceptions import BadRequest
from django.http import FileResponse, HttpRequest, HttpResponseBase
from django.shortcuts import get_object_or_404
from django.views.decorators.http import require_safe

from corpactions.calc.series import Terms
from corpactions.documents.circular import compose
from corpactions.documents.pdf import to_pdf
from corpactions.models import CorporateAction, Revision, Source
from corpactions.queries.dossier import dossier_of
from corpactions.queries.editions import edition_of
from corpactions.screens import preview
from corpactions.screens.access import DESK, for_roles
from corpactions.screens.pages import csv_file, pdf_file
from products.queries import clock


@for_roles(*DESK)
@require_safe
def dossier(request: HttpRequest, pk: int) -> HttpResponseBase:
    action = get_object_or_404(CorporateAction, pk=pk)
    file = TemporaryFile()  # noqa: SIM115  (the response closes it)
    dossier_of(action).write_zip(file)
    file.seek(0)
    return FileResponse(file, as_attachment=True, filename=f"action-{pk}.zip")


@for_roles(*DESK)
@require_safe
def source(request: HttpRequest, pk: int) -> HttpResponseBase:
    """Never shown in the browser, whatever it is."""
    notice = get_object_or_404(Source, pk=pk)
    return FileResponse(
        BytesIO(notice.data),
        as_attachment=True,
        filename=notice.name,
        content_type="application/octet-stream",
    )


@for_roles(*DESK)
@require_safe
def draft(request: HttpRequest, pk: int) -> HttpResponseBase:
    revision = get_object_or_404(Revision, pk=pk, action__proposal=pk)
    edition = edition_of(revision, clock.business_date(clock.now()))
    language = "de" if request.GET.get("lang") == "de" else "en"
    return pdf_file(f"draft-{pk}-{language}", to_pdf(compose(edition, language)))


@for_roles(*DESK)
@require_safe
def impact(request: HttpRequest, pk: int) -> HttpResponseBase:
    plan, form = preview.plan_for(request, get_object_or_404(Revision, pk=pk))
    if not plan:
        raise BadRequest(form.errors.as_text())
    changed = [f"{age}_{name}" for age in ("old", "new") for name in Terms._fields]
    header = ["product", "series_id", "expiry", "call_put", "long", "short", *changed]
    header += ["equalisation", "exact_equalisation"]
    rows = (
        [
            *(one.product.code, s.id, s.expiry, s.call_put, s.long, s.short, *c.old, *c.new),
            *(c.equalisation, c.exact_equalisation(one.product.currency, plan.rulebook)),
        ]
        for one in plan.products
        for s, c in one.changes
    )
    return csv_file(f"indicative-impact-{pk}", header, rows)

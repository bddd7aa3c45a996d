"""Files for the book. The worker checks and loads them, and the page follows it."""

import csv
import io
import re
from typing import Any

from django import forms
from django.contrib import admin
from django.core.files.uploadedfile import UploadedFile
from django.http import (
    FileResponse,
    Http404,
    HttpRequest,
    HttpResponse,
    HttpResponseBase,
    StreamingHttpResponse,
)
from django.shortcuts import get_object_or_404, redirect
from django.utils.http import content_disposition_header
from django.views.decorators.http import require_POST, require_safe

from corpactions.admin.actions.corrections import late_file
from corpactions.admin.base import ReadOnlyModelAdmin
from corpactions.admin.columns import Column, Number, state
from corpactions.models import Upload
from corpactions.queries.corrections import corrections_from
from corpactions.queries.roles import Role
from corpactions.screens.access import DESK, View, for_roles, service_kwargs
from corpactions.screens.forms import DayField, Form
from corpactions.screens.pages import attempt, form_page, posted
from corpactions.screens.site import site
from corpactions.services import uploading
from corpactions.services.kept_files import parts_of
from products.files import KINDS, Options
from products.files.limits import MAX_BYTES, MB
from products.queries.exports import Export

AS_FOUND = ("", "As the file shows")


def _named(kind: str) -> str:
    return kind.replace("_", " ").capitalize()


class UploadForm(Form):
    kind = forms.ChoiceField(choices=[("", "Choose"), *((kind, _named(kind)) for kind in KINDS)])
    file = forms.FileField(help_text="CSV or xlsx, as you saved it.")
    check = forms.BooleanField(label="Dry run first", initial=True, required=False)
    snapshot = forms.BooleanField(
        required=False,
        help_text="Positions: the whole book on one date. Every holding that it does not name is closed.",
    )
    complete = forms.BooleanField(
        required=False, help_text="Positions: close the holdings in its products that it does not name."
    )
    date = DayField(
        required=False, help_text="Of a file with no date column, or when a series file was made."
    )
    member = forms.CharField(required=False, help_text="Of a file with no member column.")
    account = forms.CharField(required=False, help_text="Of a file with no account column.")
    decimal_mark = forms.ChoiceField(
        required=False, choices=[AS_FOUND, ("point", "Point: 1,250.50"), ("comma", "Comma: 1.250,50")]
    )
    date_order = forms.ChoiceField(
        required=False,
        choices=[AS_FOUND, ("dmy", "Day first"), ("mdy", "Month first"), ("ymd", "Year first")],
    )
    encoding = forms.CharField(required=False, help_text="If not UTF-8, UTF-16 or Windows-1252.")
    sheet = forms.CharField(required=False, help_text="Where several sheets would do.")

    def clean_file(self) -> UploadedFile:
        file: UploadedFile = self.cleaned_data["file"]
        if (file.size or 0) > MAX_BYTES:
            raise forms.ValidationError(f"The file is larger than {MAX_BYTES // MB} MB.")
        return file


@for_roles(Role.SUPERVISION)
def add(request: HttpRequest) -> HttpResponseBase:
    def perform(kind: str, file: UploadedFile, check: bool, **options: Any) -> HttpResponse:
        upload = uploading.accept_upload(
            **service_kwargs(request),
            kind=kind,
            name=str(file.name),
            parts=file.chunks(uploading.PART_BYTES),
            options=Options(**options),
            check=check,
        )
        return redirect("admin:corpactions_upload_change", upload.pk)

    form = UploadForm(posted(request), request.FILES or None, initial={"kind": request.GET.get("kind")})
    return form_page(request, form, perform, "Upload a file", button="Upload")


@for_roles(Role.SUPERVISION)
@require_POST
def load(request: HttpRequest, pk: int) -> HttpResponse:
    get_object_or_404(Upload, pk=pk)
    attempt(
        request,
        lambda: uploading.load_checked(**service_kwargs(request), upload_id=pk),
        "The worker will load it.",
    )
    return redirect("admin:corpactions_upload_change", pk)


@for_roles(*DESK)
@require_safe
def unread_notice(request: HttpRequest, pk: int) -> HttpResponseBase:
    if not (upload := get_object_or_404(Upload, pk=pk)).is_unread_notice:
        raise Http404
    data = b"".join(upload.parts.order_by("id").values_list("data", flat=True))
    return FileResponse(io.BytesIO(data), as_attachment=True, filename=upload.name)


@for_roles(*DESK)
@require_safe
def download(request: HttpRequest, pk: int) -> HttpResponseBase:
    """Only a late file, which officers may want to see before they sign."""
    upload = get_object_or_404(Upload, pk=pk, is_late=True)
    disposition = content_disposition_header(True, upload.name)
    return StreamingHttpResponse(
        parts_of(upload),
        content_type="application/octet-stream",
        headers={"Content-Disposition": disposition},
    )


@admin.register(Upload, site=site)
class Uploads(ReadOnlyModelAdmin):
    list_display = (
        Column("File", "name"),
        Column("Kind", "kind", _named),
        Column("Uploaded by", "uploaded_by"),
        Column("At", "uploaded_at"),
        Number("Rows read", "rows_read"),
        state("state"),
    )
    list_select_related = ("uploaded_by",)
    list_filter = ("state",)
    export = Export(
        Upload.objects.all(),
        {name: name for name in ("name", "kind", "state", "rows_read", "uploaded_at")}
        | {"uploaded_by": "uploaded_by__username"},
    )
    adds = {"add": ("Upload a file", Role.SUPERVISION)}
    related_template = "admin/_upload.html"
    heading = "Files"

    def related(self, request: HttpRequest, row: Upload) -> dict[str, Any]:
        """Rows and faults can hold a closing price that a second person must not see."""
        is_own = row.uploaded_by == request.user
        if row.kind == "closing_prices" and not is_own:
            return {"report": row.faults_for_others()}
        return {
            "is_own": is_own,
            "corrections": corrections_from(row) if row.is_late else [],
            "preview": list(csv.reader(io.StringIO(row.preview))),
            "report": row.report.splitlines(),
            "names_options": re.search("--[a-z]", row.report),
        }

    def pages(self) -> dict[str, tuple[str, View]]:
        return {
            "add": ("add/", add),
            "load": ("<int:pk>/load/", load),
            "correct": ("<int:pk>/correct/", late_file),
            "file": ("<int:pk>/file/", download),
            "unread": ("<int:pk>/notice/", unread_notice),
        }

"""Files for the book. The worker checks and loads them, and the page follows it."""

import csv
import io
import re
from typing import Any

from django import forms
from django.contrib import admin
from django.core.files.uploadedfile import UploadedFile
from django.http import Http404, HttpRequest, HttpResponse, HttpResponseBase, StreamingHttpResponse
from django.shortcuts import get_object_or_404, redirect
from django.utils.http import content_disposition_header
from django.views.decorators.http import require_POST, require_safe

from corpactions.admin.actions.corrections import late_file
from corpactions.admin.base import ReadOnlyModelAdmin
from corpactions.admin.columns import Column, Number, status_column, user_column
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

MAIN_FIELDS, POSITION_FIELDS = ("kind", "file", "check"), ("snapshot", "complete")
AS_FOUND = ("", "As the file shows")


def _kind_in_words(kind: str) -> str:
    return kind.replace("_", " ").capitalize()


class UploadForm(Form):
    kind = forms.ChoiceField(choices=[("", "Choose"), *((kind, _kind_in_words(kind)) for kind in KINDS)])
    file = forms.FileField(help_text="CSV or xlsx, as you saved it.")
    check = forms.BooleanField(
        label="Dry run first",
        initial=True,
        required=False,
        help_text="Shows the rows as understood. You load them afterwards.",
    )
    snapshot = forms.BooleanField(
        required=False,
        help_text="The whole book on one date. Every holding that it does not name is closed.",
    )
    complete = forms.BooleanField(
        required=False,
        help_text="The file has every holding in its products. Any other holding in them is closed.",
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

    def main_fields(self) -> list[forms.BoundField]:
        return [self[name] for name in MAIN_FIELDS]

    def position_fields(self) -> list[forms.BoundField]:
        return [self[name] for name in POSITION_FIELDS]

    def reading_fields(self) -> list[forms.BoundField]:
        return [field for field in self if field.name not in (*MAIN_FIELDS, *POSITION_FIELDS)]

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
    return form_page(request, form, perform, "Upload a file", "admin/upload.html")


@for_roles(Role.SUPERVISION)
@require_POST
def load(request: HttpRequest, pk: int) -> HttpResponse:
    get_object_or_404(Upload, pk=pk)
    attempt(
        request,
        lambda: uploading.load_checked(**service_kwargs(request), upload_id=pk),
        "It will be loaded in a moment.",
    )
    return redirect("admin:corpactions_upload_change", pk)


@for_roles(*DESK)
@require_safe
def download(request: HttpRequest, pk: int) -> HttpResponseBase:
    """A late file, for officers to see before they sign, or a notice that the reader refused. No other."""
    upload = get_object_or_404(Upload, pk=pk)
    if not (upload.is_late or upload.is_unread_notice):
        raise Http404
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
        Column("Kind", "kind", _kind_in_words),
        user_column("Uploaded by", "uploaded_by"),
        Column("When", "uploaded_at"),
        Number("Rows read", "rows_read"),
        status_column("state"),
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
            "named_option": next(iter(re.findall("--[a-z][a-z-]*", row.report)), ""),
        }

    def pages(self) -> dict[str, tuple[str, View]]:
        return {
            "add": ("add/", add),
            "load": ("<int:pk>/load/", load),
            "correct": ("<int:pk>/correct/", late_file),
            "file": ("<int:pk>/file/", download),
        }

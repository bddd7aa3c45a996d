"""Helpers for views: pages in the site's frame, forms that call a service, and downloads."""

from collections.abc import Callable, Iterable, Sequence
from typing import Any

from django.contrib import messages
from django.http import HttpRequest, HttpResponse, HttpResponseBase, QueryDict, StreamingHttpResponse
from django.shortcuts import redirect, render
from django.utils.http import content_disposition_header

from corpactions.screens.forms import Form
from corpactions.screens.site import site
from products.errors import Refusal
from products.files.writing import csv_chunks


def page(request: HttpRequest, template: str, title: str, **context: Any) -> HttpResponse:
    return render(request, template, {**site.each_context(request), "title": title, **context})


def posted(request: HttpRequest) -> QueryDict | None:
    """The data to bind a form to: None unless the request is a POST."""
    return request.POST if request.method == "POST" else None


def form_page(
    request: HttpRequest,
    form: Form,
    perform: Callable[..., HttpResponseBase],
    title: str,
    template: str = "screens/form.html",
    **context: Any,
) -> HttpResponseBase:
    """Hands the values of a valid form to `perform`. What a service refuses shows beside its field."""
    if form.is_valid():
        try:
            return perform(**form.cleaned_data)
        except Refusal as refusal:
            form.show(refusal)
    return page(request, template, title, form=form, **context)


def done(request: HttpRequest, message: str, to: str, *args: object) -> HttpResponse:
    """Redirects, with a message of success."""
    messages.success(request, message)
    return redirect(to, *args)


def attempt(request: HttpRequest, step: Callable[[], object], success: str) -> None:
    """Calls a service for a button that has no form. Its success or refusal shows as a message."""
    try:
        step()
    except Refusal as refusal:
        for fault in refusal.faults:
            messages.error(request, f"Refused: {fault}")
    else:
        messages.success(request, success)


def csv_file(name: str, header: Sequence[str], rows: Iterable[Sequence[object]]) -> StreamingHttpResponse:
    return StreamingHttpResponse(
        csv_chunks(header, rows),
        content_type="text/csv; charset=utf-8",
        headers={"Content-Disposition": content_disposition_header(True, f"{name}.csv")},
    )


def pdf_file(name: str, data: bytes) -> HttpResponse:
    return HttpResponse(
        data,
        content_type="application/pdf",
        headers={"Content-Disposition": content_disposition_header(False, f"{name}.pdf")},
    )

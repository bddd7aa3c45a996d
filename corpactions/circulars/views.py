from typing import Any

from django.core.paginator import Paginator
from django.db.models import F, Q, QuerySet
from django.db.models.fields.json import KT
from django.http import HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404
from django.views.decorators.http import require_safe

from corpactions.calc.events import Text
from corpactions.models import Circular, Message
from corpactions.queries.ex_dates import ex_date_calendar
from corpactions.screens.pages import page, pdf_file

ROWS_A_PAGE = 50
WORDS = {
    "circulars": Text("Circulars", "Rundschreiben"),
    "messages": Text("Market Supervision Messages", "Mitteilungen der Marktsteuerung"),
    "number": Text("Number", "Nummer"),
    "date": Text("Date", "Datum"),
    "subject": Text("Subject", "Betreff"),
    "circular": Text("Circular", "Rundschreiben"),
    "ex_date": Text("Ex date", "Ex-Tag"),
    "search": Text("Number, company or ISIN", "Nummer, Unternehmen oder ISIN"),
    "find": Text("Search", "Suchen"),
    "nothing": Text("Nothing was found.", "Es wurde nichts gefunden."),
    "calendar": Text("Ex dates as a calendar", "Ex-Tage als Kalender"),
    "related": Text("On the same measure", "Zur selben Maßnahme"),
    "superseded": Text(
        "A later circular concerns this measure:", "Ein späteres Rundschreiben betrifft diese Maßnahme:"
    ),
    "sealed": Text("Head of the audit chain, link", "Kopf der Prüfkette, Glied"),
    "earlier": Text("Earlier", "Frühere"),
    "later": Text("Later", "Spätere"),
}


def _language(request: HttpRequest) -> str:
    return "de" if request.GET.get("lang") == "de" else "en"


def _page(request: HttpRequest, template: str, title: str, **context: Any) -> HttpResponse:
    language = _language(request)
    words = {name: text.in_(language) for name, text in WORDS.items()}
    spoken = {"language": language, "in_language": "?lang=de" if language == "de" else "", "words": words}
    return page(request, f"circulars/{template}.html", words.get(title, title), **spoken, **context)


def _circulars(request: HttpRequest) -> QuerySet[Any]:
    titled = Circular.objects.annotate(
        subject=KT(f"documents__{_language(request)}__title"), ex_date=F("revision__content__ex_date")
    )
    return titled.only("number", "date").order_by("-date", "-id")


def _messages(request: HttpRequest) -> QuerySet[Any, Any]:
    titled = Message.objects.annotate(subject=KT(f"documents__{_language(request)}__subject"))
    return titled.values("id", "published_at", "subject", "circular__number").order_by("-id")


@require_safe
def circular_list(request: HttpRequest) -> HttpResponse:
    circulars = _circulars(request)
    if sought := "".join(filter(str.isprintable, request.GET.get("q", ""))).strip():
        circulars = circulars.filter(Q(number=sought) | Q(subject__icontains=sought) | Q(action__isin=sought))
    rows = Paginator(circulars, ROWS_A_PAGE).get_page(request.GET.get("page"))
    return _page(request, "list", "circulars", rows=rows, sought=sought)


@require_safe
def circular_page(request: HttpRequest, slug: str) -> HttpResponse:
    circular = get_object_or_404(Circular.objects.defer("pdf_en", "pdf_de"), number=slug.replace("-", "/"))
    document = circular.documents[_language(request)]
    others = _circulars(request).filter(action=circular.action_id).exclude(pk=circular.pk)
    return _page(
        request,
        "circular",
        document["name"],
        circular=circular,
        document=document,
        others=others,
        later=[other for other in others if other.pk > circular.pk],
        notices=_messages(request).filter(circular__action=circular.action_id),
    )


@require_safe
def circular_pdf(request: HttpRequest, slug: str) -> HttpResponse:
    language = _language(request)
    pdfs: Any = Circular.objects.values_list(f"pdf_{language}", flat=True)
    return pdf_file(f"{slug}-{language}", get_object_or_404(pdfs, number=slug.replace("-", "/")))


@require_safe
def message_list(request: HttpRequest) -> HttpResponse:
    rows = Paginator(_messages(request), ROWS_A_PAGE).get_page(request.GET.get("page"))
    return _page(request, "messages", "messages", rows=rows)


@require_safe
def message_page(request: HttpRequest, pk: int) -> HttpResponse:
    message = get_object_or_404(Message.objects.with_audit_head(), pk=pk)
    return _page(
        request, "message", "messages", notice=message, document=message.documents[_language(request)]
    )


@require_safe
def ex_dates(request: HttpRequest) -> HttpResponse:
    """The ex dates as iCalendar. It is public, as calendar programs cannot send a token."""
    return HttpResponse(ex_date_calendar(), content_type="text/calendar; charset=utf-8")

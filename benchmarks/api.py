"""A page of positions deep in the table, against a bare Django view. This module is also their URLconf."""

from functools import partial
from statistics import median

from django.http import HttpRequest, JsonResponse
from django.test import Client, override_settings
from django.urls import include, path

from benchmarks.measuring import Figures, seconds
from corpactions.api.holdings import PositionSerializer
from corpactions.queries.as_of import terms_on
from products.models import Member, Position
from products.queries import clock
from products.services.audit import COMMAND_LINE, service_account
from products.services.tokens import issue_token

ROUNDS = 300


def bare_page(request: HttpRequest) -> JsonResponse:
    held = Position.objects.latest_known().open().annotate(**terms_on(None, "series__"))
    page = held.filter(account__member=request.GET["member"], id__gt=request.GET["cursor"])
    names, rows = PositionSerializer.header(), PositionSerializer.select(page)[:101]
    return JsonResponse({"results": [dict(zip(names, row, strict=True)) for row in rows][:100]})


urlpatterns = [path("bare/", bare_page), path("", include("config.urls"))]


def first_page_seconds(member: Member) -> float:
    """The best time. Its rival is timed a minute later, and the machine's pace moves a median by a third."""
    client = Client(headers={"Host": "localhost", **deep_page(member)[1]})
    if not (get := partial(client.get, "/api/v1/positions/"))().json()["results"]:
        raise SystemExit(f"{member} has no positions")
    return min(seconds(get) for _ in range(ROUNDS))


def deep_page(member: Member) -> tuple[str, dict[str, str]]:
    """The address of a page nine tenths down the table, and the headers that admit this member."""
    token = issue_token(actor=service_account(COMMAND_LINE), now=clock.now(), member=member)
    cursor = Position.objects.latest("id").pk * 9 // 10
    return f"/api/v1/positions/?cursor={cursor}", {"Authorization": f"Bearer {token}"}


@override_settings(ROOT_URLCONF=__name__)
def measure() -> Figures:
    address, headers = deep_page(member := Member.objects.earliest("id"))
    client = Client(headers={"Host": "localhost", **headers})
    bare_address = address.replace("/api/v1/positions/?", f"/bare/?member={member.pk}&")
    pair = [partial(client.get, address), partial(client.get, bare_address)]
    ours, bare = ([row["id"] for row in get().json()["results"]] for get in pair)
    if not ours or ours != bare:
        raise SystemExit("the bare view did not give the same positions")
    ours, bare = map(median, zip(*([seconds(get) for get in pair] for _ in range(ROUNDS)), strict=True))
    return {"api_vs_bare": ours / bare, "api_ms": 1000 * ours, "bare_ms": 1000 * bare}

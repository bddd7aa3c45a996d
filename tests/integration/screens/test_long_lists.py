import pytest

from corpactions.admin import paging
from corpactions.admin.base import LongListing
from products.models import Position
from tests.desk import OAK
from tests.staff import client_of


@pytest.mark.parametrize("newest", [1, 6, 1000])
def test_a_search_pages_through_old_and_new_rows_alike(desk, monkeypatch, newest):
    desk.list_share("OAK", OAK, "Oak AG")
    desk.load("positions", "2026-03-10,CAROL,P1,ASHF,2026-12-18,,,0,1,1")
    monkeypatch.setattr(paging, "NEWEST_ROWS", newest)
    monkeypatch.setattr(LongListing, "list_per_page", 2)
    client = client_of(desk.supervisor)

    pages = [client.get("/admin/products/position/", {"q": "ashf", "p": page}) for page in (1, 2, 3)]

    futures = list(Position.objects.filter(series__product__code="ASHF").order_by("-id"))
    assert [list(page.context["cl"].result_list) for page in pages] == [futures[:2], futures[2:], []]

import pytest
from django.contrib.auth.models import User
from django.db import connection

from corpactions.admin import changelists, paging, site
from corpactions.admin.base import LargeTableAdmin
from corpactions.queries.roles import Role
from products.models import Position
from tests.desk import ASH, OAK
from tests.staff import ACTIONS, client_of, user_in


@pytest.mark.parametrize("newest", [1, 6, 1000])
def test_a_search_pages_through_old_and_new_rows_alike(desk, monkeypatch, newest):
    desk.list_share("OAK", OAK, "Oak AG")
    desk.load("positions", "2026-03-10,ALPHA,P2,ASHF,2026-12-18,,,0,1,1")
    monkeypatch.setattr(paging, "NEWEST_ROWS", newest)
    monkeypatch.setattr(LargeTableAdmin, "list_per_page", 2)
    client = client_of(desk.supervisor)

    pages = [client.get("/admin/products/position/", {"q": "alpha", "p": page}) for page in (1, 2, 3, 4)]

    held = list(Position.objects.filter(account__member__code="ALPHA").order_by("-id"))
    assert [list(page.context["cl"].result_list) for page in pages] == [held[:2], held[2:4], held[4:], []]


@pytest.mark.parametrize("query", [{"q": "ag ashf"}, {"product_code": "ashf"}])
def test_a_products_positions_come_by_contract(desk, query):
    desk.list_share("OAK", OAK, "Oak AG")
    desk.load("series", "ASHF,2026-06-19,,,0\nASHF,2027-03-19,,,0")
    desk.load(
        "positions",
        "2026-03-10,CAROL,P1,ASHF,2026-06-19,,,0,1,1\n2026-03-10,CAROL,P1,ASHF,2027-03-19,,,0,1,1",
    )

    assert [
        (str(row.series.expiry), row.account.member.code) for row in listed(desk, **query).result_list
    ] == [
        ("2026-06-19", "CAROL"),
        ("2026-12-18", "ALPHA"),
        ("2026-12-18", "BRAVO"),
        ("2027-03-19", "CAROL"),
    ]


def test_a_shares_name_is_found_though_a_word_of_it_is_a_code(desk):
    desk.list_share("OAK", OAK, "Alpha Oak AG")

    found = {q: len(listed(desk, q=q).result_list) for q in ("alpha  oak ag", "alpha", "bravo oakf")}

    assert found == {"alpha  oak ag": 4, "alpha": 4, "bravo oakf": 1}
    assert {row.series.product.code for row in listed(desk, q="alpha oak").result_list} == {"OAK", "OAKF"}


def listed(desk, path="/admin/products/position/", **query):
    return client_of(desk.supervisor).get(path, query).context["cl"]


def test_a_list_sorts_both_ways_and_across_pages(desk, monkeypatch):
    monkeypatch.setattr(LargeTableAdmin, "list_per_page", 3)

    def longs(order):
        return [row.long for page in (1, 2) for row in listed(desk, o=order, p=page).result_list]

    assert (longs("3"), longs("-3")) == ([0, 2, 5, 10], [10, 5, 2, 0])
    assert listed(desk, o="3").headings()[3][1:] == ("?o=-3", "ascending")
    assert longs("99") == longs("x") == longs("")


def test_a_list_is_not_sorted_by_a_price_that_waits_for_confirmation(desk):
    desk.list_share("OAK", OAK, "Oak AG")
    desk.load("closing_prices", f"2026-03-09,{ASH},41,EUR\n2026-03-09,{OAK},42,EUR")

    up, down = (listed(desk, "/admin/products/closingprice/", o=order) for order in ("2", "-2"))

    assert list(up.result_list) == list(down.result_list)
    assert not up.headings()[2].link


def test_every_column_that_offers_to_sort_can(db, rf):
    request = rf.get("/")
    request.user = User.objects.create_superuser("root")
    for model_admin in site._registry.values():
        rows = model_admin.get_queryset(request)
        keys = [key for column in model_admin.list_display for key in column.sort_keys(rows)]
        assert keys
        assert list(rows.order_by(*keys).filter(pk=0)) == []


def test_a_list_keeps_its_own_order_until_it_is_sorted(desk):
    users = client_of(user_in(Role.AUDITOR)).get("/admin/auth/user/").context["cl"].result_list

    assert [user.username for user in users] == ["colleague", "officer1", "officer2", "supervisor"]


def test_lists_filter_by_member_and_product(desk):
    action, client = desk.draft(products=["ASH"], successors=[]), client_of(desk.supervisor)

    (row,) = listed(desk, member_code=" alpha", product_code="ashf").result_list
    actions = [list(listed(desk, f"{ACTIONS}/", product_code=code).result_list) for code in ("ASH", "ASHF")]
    unknown = client.get("/admin/products/position/", {"member_code": "nobody"}).text

    assert ((row.long, row.short), actions) == ((2, 7), [[action], []])
    assert "The book has no member with the code NOBODY." in unknown
    assert ">0 rows<" in unknown


@pytest.mark.parametrize(
    ("counted", "estimate", "told"),
    [
        (4, 1, "4 rows"),
        (4, 123_456, "4 rows"),
        (3, 1, "More than 3 rows"),
        (3, 123_456, "About 120,000 rows"),
        (3, 987_654, "About 990,000 rows. To sort them, narrow the list to 250,000 or fewer."),
    ],
)
def test_a_long_list_is_counted_or_estimated(desk, monkeypatch, counted, estimate, told):
    monkeypatch.setattr(changelists, "MAX_COUNTED_ROWS", counted)
    monkeypatch.setattr(LargeTableAdmin, "list_per_page", 3)
    monkeypatch.setattr(changelists, "estimated_count", lambda rows: estimate)

    first, last = (listed(desk, o="3", p=page) for page in (1, 2))

    assert (first.size_in_words(), last.size_in_words()) == (told, "4 rows")
    assert [row.long for row in first.result_list] == ([5, 2, 0] if "narrow" in told else [0, 2, 5])


def test_the_estimate_is_the_planners(desk):
    with connection.cursor() as cursor:
        cursor.execute("ANALYZE products_position")

    assert changelists.estimated_count(Position.objects.all()) == 4

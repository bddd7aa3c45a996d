"""axe-core on every kind of page, with all of its rules."""

import pytest
from axe_playwright_python.sync_playwright import Axe
from django.contrib.auth.models import User

from corpactions.models import CorporateAction, Source
from corpactions.queries import agenda
from products.models import Product
from tests.browser.visitors import PHONE, press, visitors
from tests.conftest import demo_book
from tests.integration.screens.test_every_page import MATRIX, USERS, complete_demo
from tests.snapshots import built
from tests.staff import ACTIONS, PASSWORD, client_of, with_password

pytestmark = pytest.mark.slow


@pytest.fixture
def demo(transactional_db):
    """Committed, so that the server sees it."""
    return built(demo_book)


def faults_of(page):
    page.wait_for_load_state("load")
    violations = Axe().run(page).response["violations"]
    return [
        f"{page.url}: {violation['id']} at {node['target']}"
        for violation in violations
        if violation["impact"] in ("serious", "critical")
        for node in violation["nodes"][:3]
    ]


def pages_by_user(url_of):
    """Each route that shows a page, and then the states in which a page looks different."""
    pages = {username: [] for username in (*USERS.values(), None)}
    clients = {username: client_of(User.objects.get(username=username)) for username in USERS.values()}
    for name, (readers, _) in MATRIX.items():
        if readers and not name.endswith(("_export", "_history")):
            username, url = USERS[readers[0]], url_of(name)
            response = clients[username].get(url)
            if response.status_code == 200 and response["Content-Type"].startswith("text/html"):
                pages[username].append(url)
    one_of_each = CorporateAction.objects.order_by("status", "id").distinct("status")
    future = Product.objects.get(code="KESF")
    pages["supervisor"] += [
        *(f"{ACTIONS}/{action.pk}/change/" for action in one_of_each),
        f"{ACTIONS}/add/?q=AG",
        f"{ACTIONS}/add/?source={Source.objects.first().pk}",
        f"/admin/products/product/{future.pk}/change/",
        f"/admin/products/product/{future.pk}/history/",
        "/admin/products/position/?o=-3",
        "/admin/auth/user/",  # not for this role
        "/admin/nowhere/",
    ]
    pages["officer1"] += [f"/approvals/{a.proposal_id}/" for a in agenda.to_sign()]
    pages[None] += ["/admin/login/", "/circulars/110-08/?lang=de"]
    return pages


def test_no_page_has_a_serious_fault(demo, live_url):
    pages, faults = pages_by_user(complete_demo()), []
    with visitors(live_url) as people:
        for username, urls in pages.items():
            page = people.arrive("/admin/login/", username, demo.get(username))
            for url in urls:
                page.goto(url)
                faults += faults_of(page)
        phone = people.arrive("/admin/", "supervisor", demo["supervisor"], viewport=PHONE)
        faults += faults_of(phone)
        phone.goto(f"{ACTIONS}/add/?share=DE000KES0002")
        press(phone, "Save as a draft")  # with its errors
        faults += faults_of(phone)

    assert faults == []


def test_nor_has_an_empty_books_start_page_or_the_api_reference(transactional_db, live_url):
    with_password(User.objects.create_superuser("root"))
    with visitors(live_url) as people:
        assert faults_of(people.arrive("/admin/", "root", PASSWORD)) == []

        reference = people.arrive("/api/v1/docs/")
        reference.get_by_text("/api/v1/cash-flows/", exact=True).click()
        reference.get_by_role("button", name="Try it out").wait_for()
        assert faults_of(reference) == []

"""Every URL of the screens, for every role, on the demo's book."""

import re
from copy import deepcopy

import pytest
from django.contrib.auth.models import User
from django.db import connection, transaction
from django.test import Client
from django.test.utils import CaptureQueriesContext
from django.urls import get_resolver, reverse

from corpactions.admin import site
from corpactions.models import CorporateAction, Message, Source, Upload
from corpactions.queries import agenda
from corpactions.services import mail, officers, uploading
from products.files import Options
from products.models import AuditLink
from products.queries import clock
from tests.feeds import connect_everything
from tests.members import token_of
from tests.staff import client_of, user_in

USERS = {"S": "supervisor", "O": "officer1", "U": "auditor", "A": "administrator"}
DESK, STAFF, ALL, PUBLIC = "SOU", "UA", "SOUA", "SOUA-"
ACTION = "admin:corpactions_corporateaction"
FAIR_VALUE_PAGES = (
    "fair_values",
    "fair_values_csv",
    "run_model",
    "accept_values",
    "confirm_values",
    "reopen_values",
    "propose_values",
)
# Who gets through with GET, and who with POST. "-" is a stranger.
MATRIX = {
    "admin:index": (ALL, ALL),
    "admin:login": (PUBLIC, PUBLIC),
    "admin:logout": ("", ALL),
    "admin:password_change": (ALL, ALL),
    "admin:password_change_done": (ALL, ""),
    "admin:auth_user_add": ("A", "A"),
    "admin:auth_user_edit": ("A", "A"),
    "admin:auth_user_reset_password": ("A", "A"),
    "admin:auth_user_reset_authenticator": ("A", "A"),
    "admin:auth_user_set_password": (PUBLIC, PUBLIC),
    "admin:auth_user_rights": (STAFF, ""),
    "admin:auth_user_rights_export": (STAFF, ""),
    "admin:corpactions_officer_add": ("A", "A"),
    "admin:corpactions_officer_revoke": ("", "A"),
    "admin:products_apitoken_add": ("A", "A"),
    "admin:products_apitoken_revoke": ("", "A"),
    **{f"admin:corpactions_maildelivery_{n}": ("", "S") for n in ("send_again", "send_all_again", "dismiss")},
    "admin:corpactions_upload_add": ("S", "S"),
    **{f"admin:corpactions_{n}": ("A", "A") for n in ("feedtoken_add", "webhook_add", "recipient_add")},
    "admin:corpactions_feedtoken_revoke": ("", "OA"),
    "admin:corpactions_inboxitem_use": ("", "S"),
    "admin:corpactions_inboxitem_set_aside": ("S", "S"),
    "admin:corpactions_webhook_send_again": ("SA", "SA"),
    "admin:corpactions_webhook_secret": ("A", "A"),
    **{f"admin:corpactions_{n}": ("", "A") for n in ("webhook_stop", "recipient_remove")},
    "approvals:feed": ("O", "O"),
    "admin:corpactions_upload_load": ("", "S"),
    **{
        f"{ACTION}_{n}": ("S", "S")
        for n in ("add", "notice", "edit", "withdraw", "reverse", "first_day", "redo", "catch_up", "decide")
    },
    f"{ACTION}_discard": ("SO", "SO"),
    f"{ACTION}_correct": ("S", ""),
    f"{ACTION}_renew": ("", "S"),
    "admin:corpactions_upload_correct": ("S", "S"),
    "admin:corpactions_upload_file": (DESK, ""),
    **{f"{ACTION}_{n}": ("", "S") for n in ("words", "submit")},
    **{f"{ACTION}_{n}": ("SO", "SO") for n in ("enter", "confirm", "waive", "confirm_waiver")},
    **{f"{ACTION}_{n}": (DESK, "") for n in ("moved", "dossier", "impact", "draft", "source")},
    **{f"approvals:{n}": ("OU", "") for n in ("inbox", "review")},
    **{f"approvals:{n}": ("", "O") for n in ("sign", "reject", "decline")},
    **{f"approvals:{n}": ("O", "O") for n in ("vouch", "consent")},
    f"{ACTION}_fair_values": (DESK, DESK),  # a POST by any but supervision only shows the page
    **{f"{ACTION}_{n}": (DESK, "") for n in ("fair_values_csv", "is_valued")},
    **{f"{ACTION}_{n}": ("S", "S") for n in ("run_model", "reopen_values", "propose_values")},
    f"{ACTION}_accept_values": ("", "S"),
    f"{ACTION}_confirm_values": ("", "SO"),
    "approvals:enrol": ("SO", "SO"),
    **{f"circulars:{n}": (PUBLIC, "") for n in ("list", "page", "pdf", "messages", "message", "calendar")},
}
FOR_ALL = ("FeedToken", "Webhook", "WebhookAttempt", "Recipient")
LISTS = {f"admin:{model._meta.app_label}_{model._meta.model_name}": model for model in site._registry}
for prefix, model in LISTS.items():
    readers = STAFF if model.__name__ in ("User", "Officer", "ApiToken") else DESK
    readers = ALL if model.__name__ in FOR_ALL else readers
    pages = ["changelist", "export", "change", *["history"] * hasattr(model, "history")]
    MATRIX |= {f"{prefix}_{page}": (readers, "") for page in pages}


@pytest.fixture(scope="module")
def visitors(staged_demo):
    """The cookies of a session for each role."""
    return {key: client_of(User.objects.get(username=name)).cookies for key, name in USERS.items()}


@pytest.fixture
def url_of(addresses, db):
    return addresses


@pytest.fixture(scope="module")
def addresses(staged_demo):
    return complete_demo()


def complete_demo():
    """Adds what the demo lacks, so that every page has a row to show. Returns a lookup of URLs by name."""
    by = {"now": clock.now()}
    token_of("ALPHA")
    supervisor, administrator = (User.objects.get(username=USERS[key]) for key in "SA")
    nomination = officers.nominate(actor=administrator, **by, user=user_in())
    connected = connect_everything()
    uploading.accept_upload(
        actor=supervisor, **by, kind="series", name="s", parts=[], options=Options(), check=True
    )
    mail.queue(["new@exchange.example"], "To sign", "Please.")
    action = CorporateAction.objects.get(underlying__name="Merlin Mills plc")
    revision = agenda.to_sign().get(underlying__name="Wren AG").proposal_id
    applied = CorporateAction.objects.get(underlying__name="Kestrel AG")
    asked = agenda.waivers_to_confirm().get()
    special = {
        **dict.fromkeys(("submit", "impact", "draft", "review", "sign", "reject"), (revision,)),
        **dict.fromkeys(("enter", "confirm"), (action.pk, "cum_price")),
        **dict.fromkeys(("consent", "decline"), (nomination.pk,)),
        **dict.fromkeys(("page", "pdf"), ("110-08",)),
        **dict.fromkeys(("redo", "catch_up"), (applied.pk,)),
        "decide": (applied.pk, "lift_halt"),
        **dict.fromkeys(("renew", "discard"), (applied.proposal_id,)),
        "file": (Upload.objects.get(is_late=True).pk,),
        "send_all_again": (),
        "feed": (connected.token.pk,),
        **dict.fromkeys(("rights", "rights_export"), ()),
        "vouch": (nomination.user_id,),
        "set_password": ("MQ", "expired"),
        "waive": (asked.action_id, asked.key),
        "confirm_waiver": (asked.pk,),
        **dict.fromkeys(FAIR_VALUE_PAGES, (CorporateAction.objects.get(kind="cash_offer").pk,)),
        "first_day": (action.pk, "MERG"),
        "source": (Source.objects.first().pk,),
        "message": (Message.objects.first().pk,),
    }

    def url_of(name):
        prefix = next((prefix for prefix in LISTS if name.startswith(f"{prefix}_")), name.partition(":")[0])
        page = name[len(prefix) + 1 :]
        if name == f"{ACTION}_correct":
            return reverse(name, args=[applied.pk])
        if page in special:
            return reverse(name, args=special[page])
        if prefix not in LISTS or page in ("changelist", "export", "add", "notice", "words"):
            return reverse(name)
        if LISTS[prefix] is User:  # the latest one stands for a feed, and has no page
            return reverse(name, args=[nomination.user_id])
        return reverse(name, args=[LISTS[prefix].objects.latest("pk").pk])

    return url_of


def test_the_matrix_names_every_url():
    spaces = get_resolver().namespace_dict
    names = {
        f"{space}:{name}"
        for space in ("admin", "approvals", "circulars")
        for name in spaces[space][1].reverse_dict
        if isinstance(name, str)
    }
    assert names == set(MATRIX)


@pytest.mark.parametrize("name", MATRIX)
def test_who_gets_through(url_of, visitors, name):
    url = url_of(name)

    def gets_through(key, method):
        with transaction.atomic():
            client = Client()
            client.cookies = deepcopy(visitors.get(key, client.cookies))
            response = getattr(client, method)(url)
            response.getvalue()
            transaction.set_rollback(True)
        assert response.status_code in (200, 204, 302, 403, 405)
        if key == "-" and response.status_code == 302:
            return False
        return response.status_code < 400

    found = tuple("".join(key for key in PUBLIC if gets_through(key, method)) for method in ("get", "post"))
    assert found == MATRIX[name]


@pytest.mark.parametrize("prefix", LISTS)
def test_a_list_keeps_its_query_budget_and_not_even_a_superuser_can_write_through_it(url_of, prefix):
    client = client_of(User.objects.create_superuser("root"))
    with CaptureQueriesContext(connection) as queries:
        assert client.get(url_of(f"{prefix}_changelist")).status_code == 200
    assert len(queries) <= 11
    links, row = AuditLink.objects.count(), url_of(f"{prefix}_change")
    for page in ("change/", "delete/", "history/1/"):
        assert client.post(row.replace("change/", page), {"post": "yes"}).status_code in (404, 405)
    assert AuditLink.objects.count() == links


@pytest.mark.parametrize("path", ["/approvals/", "/circulars/", "/circulars/messages/"])
def test_other_lists_keep_their_query_budget(demo, path, django_assert_max_num_queries):
    client = client_of(User.objects.get(username="officer2"))
    with django_assert_max_num_queries(25 if path == "/approvals/" else 8):  # some for each price of the day
        assert client.get(path).status_code == 200


@pytest.mark.slow
def test_every_link_and_filter_on_the_desks_pages_leads_somewhere(demo):
    client = client_of(User.objects.get(username="supervisor"))
    pages = [
        reverse(f"{ACTION}_change", args=[pk]) for pk in CorporateAction.objects.values_list("pk", flat=True)
    ]
    pages += ["/admin/", *(reverse(f"{p}_changelist") for p in LISTS if MATRIX[f"{p}_export"][0] == DESK)]
    links = {}
    for page in pages:
        for link in re.findall(r'<a [^>]*href="([/?][^"#]*)', client.get(page).text):
            link = (page if link[0] == "?" else "") + link.replace("&amp;", "&")
            links[link if "corporateaction" in link else re.sub(r"\d+", "", link)] = link
    assert {link: status for link in links.values() if (status := client.get(link).status_code) != 200} == {}


def test_an_unconfirmed_price_shows_nowhere(demo):
    client = client_of(User.objects.get(username="officer1"))
    action = CorporateAction.objects.get(underlying__name="Plover AG")
    close = action.underlying.closing_prices.get()
    prices = "/admin/products/closingprice/"
    own = [f"{prices}{close.pk}/{page}/" for page in ("change", "history")]
    for path in (
        prices,
        f"{prices}export/",
        *own,
        reverse(f"{ACTION}_confirm", args=[action.pk, "cum_price"]),
    ):
        assert "12.4" not in client.get(path).getvalue().decode()
    assert not re.search(
        r"12\.40?\b",
        client.get(reverse(f"{ACTION}_change", args=[action.pk])).text.partition('id="impact"')[0],
    )
    assert client.get(f"{prices}?price__gt=12").status_code == 400


@pytest.mark.parametrize(
    ("search", "products", "members"),
    [("rbsf", {"RBSF"}, {"ALPHA", "BRAVO", "DELTA"}), ("kestrel delta", {"KES", "KESF"}, {"DELTA"})],
)
def test_an_export_holds_what_was_searched_for(demo, search, products, members):
    client = client_of(User.objects.get(username="auditor"))
    _, *lines = client.get("/admin/products/position/export/", {"q": search}).getvalue().decode().splitlines()
    assert ({line.split(",")[3] for line in lines}, {line.split(",")[1] for line in lines}) == (
        products,
        members,
    )

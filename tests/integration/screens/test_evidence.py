"""A notice on the screens: its places marked, and held against the book."""

import hashlib

import pytest

from corpactions.models import CorporateAction, Source
from products.services.audit import operation
from tests.desk import ASH, OAK, RIGHTS
from tests.integration.screens.test_supervision import as_shown
from tests.staff import ACTIONS, client_of
from tests.unit.notices.samples import FORMS, WEB, mt564

STORY = (
    "Holders may buy 1 new share for every 4 shares held at a subscription price of {}. Ex date is 18 "
    "March 2026."
)


@pytest.fixture
def supervisor(desk):
    return client_of(desk.supervisor)


def paste(client, notice):
    return client.post(f"{ACTIONS}/notice/", {"pasted": notice}, follow=True)


@pytest.mark.parametrize(
    ("company", "more"), [("Ash AG", ""), ("ASH", ""), ("Esche SE", " The options (ASH, ASHF) are adjusted.")]
)
def test_the_book_fills_in_the_share_that_a_name_or_product_means(supervisor, company, more):
    page = paste(
        supervisor, WEB["en"].replace("Ash AG", company).format("Rights Issue", STORY.format("30") + more)
    )
    filled = page.context["prefill"]

    assert [filled.content[name] for name in ("isin", "currency", "products")] == [
        ASH,
        "EUR",
        ["ASH", "ASHF"],
    ]
    assert filled.proposed == {"isin", "currency", "last_cum_date"} | (set() if more else {"products"})
    assert page.text.count("From our book") == len(filled.proposed)
    assert filled.doubts == (
        ["The company is Esche SE in the notice, but Ash AG in the book."] if more else []
    )


def test_what_the_book_contradicts_is_pointed_out(desk, supervisor):
    desk.list_share("OAK", OAK, "Oak SE")
    action = desk.draft()
    notice = FORMS["en"].replace("\nASHF", "\nOAKF, ELMF").format("Rights Issue", STORY.format("CHF 30"))

    assert paste(supervisor, notice).context["prefill"].doubts == [
        "The currency is CHF in the notice, but the book's products are in EUR.",
        "The notice names the product OAKF, which the book has on Oak SE.",
        "The notice names the product ELMF, which the book does not have.",
        "The book also has ASHF on Ash AG, which the notice does not name as adjusted.",
        f"Action {action.pk} ({action}) looks like the same event. If it is, change that action instead.",
    ]


def test_the_officers_see_each_place_and_what_was_typed_over(desk, supervisor):
    form = paste(
        supervisor, WEB["en"].format("Rights Issue", STORY.format("EUR 30") + " <b>See</b> <u>7:9</u>.")
    )
    supervisor.post(form.redirect_chain[-1][0], as_shown(form) | {"subscription_price": "31"})
    review = client_of(desk.officers[0]).get(f"/approvals/{CorporateAction.objects.get().proposal_id}/").text

    for page in (form.text, review):
        assert '<span id="source-ex_date"></span><mark data-fields="ex_date">18 March 2026</mark>' in page
        assert 'href="#source-terms.subscription_price"' in page
        assert '&lt;u&gt;<mark data-fields="" class="unread">7:9</mark>' in page
    assert "<td>Subscription price</td><td>30</td><td><strong>31</strong></td>" in review


def test_a_replacement_shows_what_it_changes_and_keeps_the_rest(desk, supervisor):
    desk.announce(event_reference="ASH-1")
    filled = paste(supervisor, mt564("RHTS", ":90B::PRPP//ACTU/EUR28,", function="REPL")).context["prefill"]

    assert filled.changes == [("subscription price", RIGHTS["terms"]["subscription_price"], "28")]
    assert {"terms.held", "terms.offered"} <= filled.kept


@pytest.mark.parametrize(("has_run", "step"), [(False, "withdraw"), (True, "reverse")])
def test_a_revocation_with_no_reference_leads_to_its_action(desk, supervisor, has_run, step):
    action = desk.announce()
    if has_run:
        desk.run(action)
    page = paste(
        client_of(desk.supervisor), WEB["en"].format("Rights Issue", "The rights issue was cancelled.")
    )

    assert page.redirect_chain[-1][0].startswith(f"{ACTIONS}/{action.pk}/{step}/")


def test_a_revocation_of_another_kind_of_event_finds_none(desk, supervisor):
    desk.announce()

    assert (
        "does not say which"
        in paste(supervisor, WEB["en"].format("Stock Split", "The split was cancelled.")).text
    )


def test_a_source_that_was_stored_without_places_still_opens(desk, supervisor):
    with operation(**desk.by(), reason="notice received"):
        source = Source.objects.create(
            name="old.txt",
            data=b"An old notice",
            digest=hashlib.sha256(b"An old notice").hexdigest(),
            text="An old notice",
            reading=RIGHTS | {"warnings": ["The ex date is not stated."], "function": "new"},
            uploaded_by=desk.supervisor,
            uploaded_at=desk.by()["now"],
        )
    url = f"{ACTIONS}/add/?source={source.pk}"
    saved = supervisor.post(url, as_shown(supervisor.get(url)), follow=True)
    review = client_of(desk.officers[0]).get(f"/approvals/{CorporateAction.objects.get().proposal_id}/")

    assert all("An old notice</pre>" in page.text for page in (saved, review))


def test_the_book_does_not_fill_in_a_product_that_the_notice_leaves_alone(supervisor):
    story = f"{STORY.format('EUR 30')} No adjustment in ASHF, ZZZF due to no open interest."
    filled = paste(supervisor, WEB["en"].format("Rights Issue", story)).context["prefill"].content

    assert filled["excluded_products"] == ["ASHF"]
    assert "ASH" in filled["products"]
    assert "ASHF" not in filled["products"]

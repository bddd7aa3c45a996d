"""Capture by hand: from a search for the share to its ticked products."""

import pytest

from corpactions.admin.actions.forms import ActionForm
from corpactions.calc.events import KINDS
from corpactions.models import CorporateAction
from tests.desk import ASH, OAK
from tests.integration.screens.test_supervision import as_shown
from tests.staff import ACTIONS, client_of
from tests.unit.notices.samples import WEB

ADD = f"{ACTIONS}/add/"
SPLIT = {"kind": "split", "shares_before": "1", "shares_after": "2", "ex_date": "2026-03-18"}


@pytest.fixture
def supervisor(desk):
    return client_of(desk.supervisor)


def test_a_share_is_found_by_name_isin_or_product(desk, supervisor):
    desk.list_share("OAK", OAK, "Eiche SE")
    searches = {"eich": [OAK], "de000 oak": [OAK], "oakf": [OAK], "DE000": [ASH, OAK], "elm": [], "": []}

    for words, isins in searches.items():
        page = supervisor.get(ADD, {"q": words})
        assert [share.isin for share in page.context["found"]] == isins
        assert "Save as a draft" not in page.text


def test_ticks_and_fields_by_product_become_the_terms(supervisor):
    shown = as_shown(supervisor.get(ADD, {"share": ASH}))
    assert (shown["company"], shown["currency"], shown["products"]) == ("Ash AG", "EUR", ["ASH", "ASHF"])

    ticks = {"products": ["ASH"], "excluded_products": ["ASHF"], "standard_sizes[ASH]": "50"}
    supervisor.post(ADD, shown | SPLIT | ticks)
    content = CorporateAction.objects.get().proposal.content

    assert [content[name] for name in ("products", "excluded_products", "standard_sizes")] == [
        ["ASH"],
        ["ASHF"],
        {"ASH": "50"},
    ]


def test_a_conditional_offer_is_captured_with_no_dates(supervisor):
    offer = {"kind": "cash_offer", "offer_price": "44", "conditional": "on", "public_date": "2.3.2026"}
    supervisor.post(ADD, as_shown(supervisor.get(ADD, {"share": ASH})) | offer)
    content = CorporateAction.objects.get().proposal.content

    assert (content["ex_date"], content["conditional"], content["public_date"]) == (None, True, "2026-03-02")


def test_a_notice_that_names_no_known_share_is_given_one(supervisor):
    notice = WEB["en"].replace("Ash AG", "Esche SE").format("Stock Split", "Each share becomes 2 shares.")
    page = supervisor.post(f"{ACTIONS}/notice/", {"pasted": notice}, follow=True)
    chosen = as_shown(supervisor.get(f"{page.redirect_chain[-1][0]}&share={ASH}"))

    assert "Which share is it about?" in page.text
    assert (chosen["isin"], chosen["shares_after"], chosen["products"]) == (ASH, "2", ["ASH", "ASHF"])


def test_a_field_shows_for_every_kind_that_requires_it(monkeypatch):
    monkeypatch.setattr(KINDS["split"], "requires", ("distributed_isin",))

    shown = {field.name: kinds for field, kinds in ActionForm(None, {}).other_share_fields()}

    assert ("split" in shown["distributed_isin"], "split" in shown["distributed_name"]) == (True, False)

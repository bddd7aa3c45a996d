import json
import re
from io import BytesIO
from zipfile import ZipFile

import pytest
from django.core.files.uploadedfile import SimpleUploadedFile
from django.urls import reverse

from corpactions.admin.actions import overview
from corpactions.calc.events import KINDS
from corpactions.models import CLOSE, CorporateAction, Upload
from corpactions.queries.roles import Role
from corpactions.screens import preview
from corpactions.services.uploading import run_next_upload
from products.models import ClosingPrice, Position
from tests.desk import ASH, HEADERS, RIGHTS, fresh
from tests.staff import ACTIONS, client_of, user_in

EVENT = {"isin": ASH, "ex_date": "2026-03-18", "currency": "EUR"}
TYPED = EVENT | {"kind": "rights_issue", "held": "4", "offered": "1", "subscription_price": "30"}


@pytest.fixture
def supervisor(desk):
    return client_of(desk.supervisor)


def as_shown(response):
    """What a browser would send back of the page's form."""
    form = response.context["form"]
    return {field.name: field.value() for field in form if field.value() not in (None, False)}


@pytest.mark.parametrize(
    ("kind", "terms", "more"),
    [
        ("rights_issue", {"held": "4", "offered": "1", "subscription_price": "30.50"}, {}),
        ("bonus_issue", {"shares_before": "10", "shares_after": "11"}, {}),
        (
            "split",
            {"shares_before": "1", "shares_after": "2"},
            {"standard_sizes[ASH]": "200", "new_codes[ASH]": "ASX"},
        ),
        ("reverse_split", {"shares_before": "5", "shares_after": "1"}, {}),
        ("special_dividend", {"special_dividend": "3.5", "ordinary_dividend": "0.9"}, {}),
        ("capital_repayment", {"cash": "4", "cash_currency": "USD", "fx_rate": "1.08"}, {}),
        ("merger", {"shares_before": "2", "shares_after": "3"}, {}),
        ("mixed_offer", {"shares_per_share": "0.5", "cash": "10", "acquirer_price": "60"}, {}),
        ("distribution", {"shares_per_share": "0.25", "distributed_price": "12"}, {}),
        (
            "spin_off_basket",
            {"shares_per_share": "0.5"},
            {"new_isin": "DE000FIN0000", "distributed_isin": "DE000WRE0009", "distributed_name": "Wren AG"},
        ),
        ("isin_change", {}, {"new_isin": "DE000FIN0000"}),
        ("name_change", {}, {"new_name": "Rowan AG"}),
    ],
)
def test_each_kind_is_captured_previewed_and_edited_without_loss(supervisor, kind, terms, more):
    commas = {name: value.replace(".", ",") for name, value in terms.items()}
    page = supervisor.post(f"{ACTIONS}/add/", TYPED | {"kind": kind} | commas | more, follow=True)
    action = CorporateAction.objects.get()
    assert (action.proposal.content["terms"], page.context["impact"]["plan"].adjusted_codes) == (
        terms,
        ["ASH", "ASHF"],
    )
    edit = f"{ACTIONS}/{action.pk}/edit/"
    assert supervisor.post(edit, as_shown(supervisor.get(edit))).status_code == 302
    assert fresh(action).proposal.content == action.proposal.content


@pytest.mark.parametrize(
    ("typed", "field", "told"),
    [
        ({"subscription_price": "1,250"}, "subscription_price", "could be 1.25 or 1250"),
        ({"held": "0"}, "held", "Must be above zero"),
        ({"held": ""}, "held", "Is missing"),
        ({"ex_date": "03/04/2026"}, "ex_date", "Could be 2026-03-04 or 2026-04-03"),
        ({"last_cum_date": "2026-03-18"}, "ex_date", "not after the last cum day"),
        ({"products": "ASH, ELM"}, "products", "no product ELM"),
        ({"successors[0].replaces": "ASHF"}, "successors[0].code", "Is missing"),
        ({"standard_sizes[ASH]": "1,250"}, "standard_sizes[ASH]", "could be 1.25 or 1250"),
    ],
)
def test_a_fault_shows_beside_its_field(supervisor, typed, field, told):
    assert told in supervisor.post(f"{ACTIONS}/add/", TYPED | typed).context["form"].errors[field][0]
    assert not CorporateAction.objects.exists()


def test_an_edit_of_a_revision_that_was_overtaken_is_refused(desk, supervisor):
    edit = f"{ACTIONS}/{desk.draft().pk}/edit/"
    shown = as_shown(supervisor.get(edit))
    assert [supervisor.post(edit, shown).status_code for _ in range(2)] == [302, 200]


def test_a_pasted_notice_keeps_its_number_its_digits_and_its_source(supervisor):
    terms = RIGHTS["terms"] | {"subscription_price": "30.250"}
    notice = json.dumps(RIGHTS | {"terms": terms, "circular": "17/26", "date": "2026-03-09"})
    form = supervisor.post(f"{ACTIONS}/notice/", {"pasted": notice}, follow=True)
    supervisor.post(form.redirect_chain[-1][0], as_shown(form))
    revision = CorporateAction.objects.get().proposal
    assert (revision.content["circular"], revision.content["terms"]) == ("017/26", terms)
    assert supervisor.get(f"{ACTIONS}/sources/{revision.source_id}/").getvalue() == notice.encode()


def test_a_text_that_is_no_notice_is_refused(supervisor):
    assert supervisor.post(f"{ACTIONS}/notice/", {"pasted": "Lunch is at one."}).context["form"].errors


@pytest.mark.parametrize(("function", "step"), [("REPL", "edit"), ("CANC", "withdraw")])
def test_a_later_message_leads_to_its_action(desk, supervisor, function, step):
    action = desk.announce(event_reference="EV1")
    message = (
        f":16R:GENL\n:20C::CORP//EV1\n:20C::SEME//2\n:23G:{function}\n:22F::CAEV//RHTS\n:16S:GENL\n"
        f":16R:USECU\n:35B:ISIN {ASH}\n:16S:USECU\n:16R:CADETL\n:98A::XDTE//20260325\n:16S:CADETL\n"
    )
    form = supervisor.post(f"{ACTIONS}/notice/", {"pasted": message}, follow=True)
    assert form.redirect_chain[-1][0].startswith(f"{ACTIONS}/{action.pk}/{step}/")
    saved = supervisor.post(form.redirect_chain[-1][0], as_shown(form) | {"reason": "The issuer says so."})
    assert saved.status_code == 302, saved.context["form"].errors.as_text()
    proposal = fresh(action).proposal
    assert (proposal.source.name, proposal.content["ex_date"][-2:]) == (
        "pasted.txt",
        "25" if step == "edit" else "18",
    )


@pytest.mark.parametrize(
    ("price", "told"),
    [
        ("40", "R = 4 / (4 + 1) × (1 − 30 / 40.00) + 30 / 40.00 = <strong>0.95000000"),
        ("29,5", "the rights are worthless"),
        ("-1", "Must be above zero"),
        ("", "R depends on the closing price"),
    ],
)
def test_the_preview(desk, supervisor, price, told):
    assert told in supervisor.get(f"{ACTIONS}/{desk.draft().pk}/change/", {"price": price}).text


def test_the_preview_shows_held_series_first(announced, supervisor, monkeypatch):
    monkeypatch.setattr(preview, "SERIES_SHOWN", 1)

    page = supervisor.get(f"{ACTIONS}/{announced.pk}/change/", {"price": "40"})

    [(series, change, _)] = page.context["impact"]["products"][0]["changes"]
    assert (series.long, change.new.strike) == (10, 38)  # the call at 40 × 0.95, and not the put at 36


def test_a_negative_r_has_no_preview_and_does_not_run(desk, announced, supervisor, monkeypatch):
    monkeypatch.setattr(KINDS["rights_issue"], "factor", lambda self, close: (close - 50) / close)
    cause = "R would be -0.25 at a closing price of 40"  # −10 / 40

    page = supervisor.get(f"{ACTIONS}/{announced.pk}/change/", {"price": "40"})

    assert (cause in page.text, page.context["impact"]["plan"]) == (True, None)
    assert cause in desk.run(announced).blocked_reason


def test_an_impossible_r_that_needs_no_price_is_not_saved(supervisor):
    split = {"kind": "split", "shares_before": "1", "shares_after": "1000000000"}

    assert "R rounds to zero" in supervisor.post(f"{ACTIONS}/add/", TYPED | split).text
    assert not CorporateAction.objects.exists()


def test_the_cause_of_a_block_follows_the_price_before_the_worker_looks_again(desk, announced, supervisor):
    desk.at("2026-03-17 18:00").sweep()
    banners = []

    for step, client in (("enter", supervisor), ("confirm", client_of(desk.officers[0]))):
        url = reverse(f"admin:corpactions_corporateaction_{step}", args=[announced.pk, CLOSE])
        page = client.post(url, {"value": "40"}, follow=True).text
        banners.append(re.search("Blocked since 2026-03-17 18:00(.*)", page)[1])

    assert banners == [
        ": the closing price of 2026-03-17 waits for a second person to confirm it.",
        ", but the cause is mended.",
    ]


def test_a_first_day_is_announced(desk, supervisor):
    action = desk.announce()
    page = supervisor.post(
        f"{ACTIONS}/{action.pk}/first-day/ASHG/", {"first_date": "20 March 2026"}, follow=True
    )
    assert page.context["first_days"][0]["date"].isoformat() == "2026-03-20"


def test_an_auditor_downloads_the_whole_file(desk, applied):
    archive = ZipFile(
        BytesIO(client_of(user_in(Role.AUDITOR)).get(f"{ACTIONS}/{applied.pk}/dossier.zip").getvalue())
    )
    assert len(json.loads(archive.read("signatures.json"))) == 2


def upload(client, desk, kind, rows, **options):
    file = SimpleUploadedFile("Łódź.csv", f"{HEADERS[kind]}\n{rows}\n".encode())
    page = client.post("/admin/corpactions/upload/add/", {"kind": kind, "file": file, **options})["Location"]
    run_next_upload(now=desk.now)
    return page


def test_a_refused_upload_names_its_lines_and_leaves_nothing(desk, supervisor):
    rows = "2026-03-10,ALPHA,P1,ASHF,2026-12-18,,,0,1,0\n2026-03-10,ALPHA,P1,ASHF,2026-12-18,,,0,x,0"
    page = upload(supervisor, desk, "positions", rows)
    assert "Łódź.csv, line 3, long" in supervisor.get(page).text
    assert (Position.objects.count(), Upload.objects.get().parts.count()) == (4, 0)


def test_uploaded_closing_prices_are_for_their_uploader_alone(desk, supervisor):
    page = upload(supervisor, desk, "closing_prices", f"2026-03-09,{ASH},41.37,EUR", check="on")
    colleague = client_of(user_in(Role.SUPERVISION))
    assert ("41.37" in supervisor.get(page).text, "41.37" in colleague.get(page).text) == (True, False)
    for client, loaded in ((colleague, False), (supervisor, True)):
        client.post(page.replace("change", "load"))
        run_next_upload(now=desk.now)
        assert ClosingPrice.objects.exists() == loaded


def test_a_token_is_issued_shown_once_and_revoked(desk, client):
    administrator = client_of(user_in(Role.ADMINISTRATOR))
    member = Position.objects.first().account.member
    page = administrator.post("/admin/products/apitoken/add/", {"member": member.pk}).text
    bearer = {"Authorization": "Bearer " + re.search(r"exd_\w+", page)[0]}
    assert client.get("/api/v1/positions/", headers=bearer).status_code == 200
    administrator.post(f"/admin/products/apitoken/{member.tokens.get().pk}/revoke/")
    assert client.get("/api/v1/positions/", headers=bearer).status_code == 401


def test_a_page_reloads_where_the_worker_overtook_it(desk, supervisor, monkeypatch):
    action = desk.announce()
    desk.at("2026-03-18 06:00").confirm(action)
    monkeypatch.setattr(overview, "needed_prices", lambda action: desk.sweep() or [])

    page = supervisor.get(f"{ACTIONS}/{action.pk}/change/")

    assert (page.context["action"].status, fresh(action).status) == ("announced", "applied")
    assert supervisor.get(re.search(r'hx-get="([^"]+version=\d+)', page.text)[1])["HX-Refresh"] == "true"

"""Putting things right through the forms and the command line."""

from decimal import Decimal

import pytest
from django.core.management import call_command
from django.urls import reverse

from corpactions.models import Upload
from products.errors import TooLate
from tests.corrections import FUTURE, REASON, carry_out, upload
from tests.desk import HEADERS, fresh, terms_of
from tests.staff import ACTIONS, client_of

ROWS = f"2026-03-17,ALPHA,P1,{FUTURE},{{0}},0\n2026-03-17,BRAVO,P1,{FUTURE},0,{{0}}"


def filled_in(client, url, **changes):
    form = client.get(url).context["form"]
    return {field.name: field.value() or "" for field in form} | {"reason": REASON} | changes


def test_a_wrong_close_is_redone_from_its_form(desk):
    action, client = desk.run(desk.announce(), close="36"), client_of(desk.supervisor)
    url = f"{ACTIONS}/{action.pk}/correct/redo/"
    assert url in client.get(f"{ACTIONS}/{action.pk}/correct/").text

    page = client.post(url, filled_in(client, url, close="40,00"), follow=True).text

    assert "<strong>0.95000000</strong>, in place of 0.96666667" in page
    assert ("This changes nothing" in page, "Through the next variation margin" in page) == (False, False)
    carry_out(desk, action)
    assert terms_of("ASHF")[2] == Decimal("105.2632")


def test_a_redo_that_repeats_or_mistypes_the_close_is_flagged_beside_it(desk, applied):
    client, url = client_of(desk.supervisor), f"{ACTIONS}/{applied.pk}/correct/redo/"
    same = filled_in(client, url)
    mistyped = same | {"close": "375.0"}

    assert '<dd class="note error">This changes nothing' in client.post(url, same, follow=True).text
    assert "first discard the other" in client.post(url, mistyped).text
    client.post(
        reverse("admin:corpactions_corporateaction_discard", args=[fresh(applied).proposal_id]),
        {"csrfmiddlewaretoken": ""},
    )
    page = client.post(url, mistyped, follow=True).text

    beside = page.partition("<strong>EUR 375.00</strong>, in place of EUR 40.00")[2].partition("R-factor")[0]
    assert "more than 20% from the front future" in beside
    assert (page.count("more than 20%"), "This changes nothing" in page) == (1, False)


def test_an_alarm_leads_from_the_start_page_to_the_catch_up(desk):
    desk.load("positions", ROWS.format(0))
    action, client = desk.run(desk.announce()), client_of(desk.supervisor)
    desk.load("positions", ROWS.format(5))
    assert "ASHF had open interest on 2026-03-17" in client.get("/admin/").text
    assert "exdate_alarms 1.0" in client.get("/metrics").text
    url = f"{ACTIONS}/{action.pk}/correct/catch-up/"

    client.post(url, filled_in(client, url))

    assert fresh(action).proposal.correction.products == ("ASHF",)


def test_the_command_line_keeps_a_late_file_and_says_where_it_is_offered(desk, applied, tmp_path):
    file, client = tmp_path / "late.csv", client_of(desk.supervisor)
    file.write_text(f"{HEADERS['positions']}\n{ROWS.format(500)}\n")

    with pytest.raises(TooLate, match="Propose it as a correction at") as refusal:
        call_command("load", "positions", file)

    page = f"/admin/corpactions/upload/{Upload.objects.get().pk}/"
    assert page in str(refusal.value)
    assert page in client.get("/admin/").text
    assert client.get(f"{page}file/").getvalue() == file.read_bytes()
    assert "<td>ALPHA</td>" in client.post(f"{page}correct/", {"reason": REASON}, follow=True).text


def test_a_late_file_that_was_sent_twice_is_listed_once(desk, applied):
    _, again = (upload(desk, "positions", ROWS.format(500)) for _ in range(2))

    assert client_of(desk.supervisor).get("/admin/").context["late_files"] == [again]

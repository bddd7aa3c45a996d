"""From an empty book to its first adjustment, with the samples that the start page offers."""

from decimal import Decimal
from pathlib import Path

from django.conf import settings
from django.contrib.auth.models import User
from django.contrib.staticfiles import finders
from django.core.files.uploadedfile import SimpleUploadedFile

from corpactions.queries.first_steps import first_steps
from corpactions.queries.roles import Role
from corpactions.services import officers, pricing, users
from corpactions.services.uploading import run_next_upload
from products.queries import clock
from tests.browsing import Page
from tests.corrections import cash
from tests.desk import fresh, terms_of
from tests.staff import client_of, user_in

UPLOAD = "/admin/corpactions/upload/add/"


def links_of(client):
    return Page("/admin/", client.get("/admin/").text).links


def test_the_samples_lead_to_a_first_adjustment(empty_desk):
    desk, client = empty_desk.at("2027-01-11 10:00"), client_of(empty_desk.supervisor)
    links = links_of(client)
    samples = [Path(finders.find(link.removeprefix(settings.STATIC_URL))) for link in links if ".csv" in link]
    assert first_steps()[3:] == (False,) * 4

    for sample in samples:
        client.post(
            UPLOAD, {"kind": sample.stem, "file": SimpleUploadedFile(sample.name, sample.read_bytes())}
        )
        run_next_upload(now=desk.now)
    assert all(first_steps())
    assert [link for link in links if "?kind=" in link] == [f"{UPLOAD}?kind={s.stem}" for s in samples[:4]]

    action = desk.announce(company="Example AG", isin="DE000EXA0007", products=["EXA", "EXAF"], successors=[])
    pricing.confirm_price(
        **desk.by(desk.officers[0]), action_id=action.pk, term="cum_price", value=Decimal(40)
    )
    desk.sweep()

    # R = 0.95, and ALPHA's five futures gain (38.60 − 40.50 × R) × 105.2632 each.
    assert (fresh(action).status, terms_of("EXA", "C")) == ("applied", (38, 1, 105))
    assert cash("ALPHA") == Decimal("65.79")
    assert "Set up the book" not in client.get("/admin/").text


def test_the_people_are_ticked_off_as_they_come(db):
    root, now = User.objects.create_superuser("root"), clock.now()
    assert not any(first_steps())

    people = {"supervisor": [Role.SUPERVISION], "first": [], "second": []}
    _, *signers = (
        users.save_user(actor=root, now=now, user=User(username=n, last_name=n), roles=roles, password="p")
        for n, roles in people.items()
    )
    assert first_steps()[:3] == (True, False, False)

    for signer in signers:
        officers.appoint_first(now=now, user=signer)
    assert first_steps()[:3] == (True, True, False)


def test_each_role_is_offered_only_the_steps_that_it_can_take(empty_desk):
    offers = {
        "Add a user": Role.ADMINISTRATOR,
        "Go to Approvals": Role.OFFICER,
        "Upload series": Role.SUPERVISION,
    }
    people = {
        role: user_in(role, name=role.name) for role in (Role.ADMINISTRATOR, Role.AUDITOR, Role.SUPERVISION)
    }

    for role, user in (people | {Role.OFFICER: empty_desk.officers[0]}).items():
        page = client_of(user).get("/admin/").text
        assert "Sample series" in page
        assert [offer for offer in offers if offer in page] == [o for o, r in offers.items() if r is role]

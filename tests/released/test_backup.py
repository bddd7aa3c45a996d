"""A backup of release de8c1a6, restored and migrated. What is expected here, that release wrote itself."""

import csv
import json
from datetime import date
from decimal import Decimal
from io import StringIO

import pytest
from django.apps import apps
from django.contrib.auth.models import User
from django.core.management import call_command
from django.db import connection
from django_otp.oath import totp

from corpactions.models import CashFlow, CorporateAction, Status
from corpactions.queries.roles import Role, roles_of
from corpactions.queries.verification import audit_faults
from corpactions.services import drafting, second_factor, signing
from products.models.base import HistoryRow
from tests.desk import fresh, terms_of
from tests.released.answers import api_page, exported, fetched, pdf_digest
from tests.released.conftest import FACTS, RELEASE
from tests.staff import ACTIONS, client_of

pytestmark = pytest.mark.usefixtures("upgraded")

PAGES = json.loads((RELEASE / "api.json").read_text())


def action_on(company):
    return CorporateAction.objects.get(underlying__name=f"{company} AG")


def equalisation_of(product):
    flows = CashFlow.objects.filter(kind="equalisation", change__series__product__code=product)
    return list(flows.order_by("id").values_list("account__member__code", "amount"))


def without_new_fields(today, released):
    """An object may gain fields. A list may gain no item, and no value may change."""
    if isinstance(today, dict) and isinstance(released, dict):
        return {name: without_new_fields(today[name], released[name]) for name in today if name in released}
    if isinstance(today, list) and isinstance(released, list) and len(today) == len(released):
        return list(map(without_new_fields, today, released))
    return today


@pytest.mark.parametrize("file", sorted(RELEASE.glob("exports/*.csv")), ids=lambda file: file.stem)
def test_an_export_is_the_same_but_for_new_columns_at_its_end(file):
    released = list(csv.reader(file.read_text().splitlines()))

    today = [row[: len(released[0])] for row in csv.reader(exported(file.stem).splitlines())]

    assert len(released) > 1
    assert today == released


@pytest.mark.parametrize("path", PAGES)
def test_an_api_page_is_the_same_but_for_new_fields(path):
    assert without_new_fields(api_page(path, FACTS["token"]), PAGES[path]) == PAGES[path]


def test_a_revoked_token_stays_revoked():
    assert fetched("/api/v1/positions/", FACTS["revoked_token"]).status_code == 401


def test_every_pdf_has_the_same_bytes():
    assert {path: pdf_digest(path) for path in FACTS["pdfs"]} == FACTS["pdfs"]


def test_the_pages_of_its_circulars_and_actions_open(upgraded):
    circulars = [path.replace(".pdf", "/") for path in FACTS["pdfs"]]
    actions = [f"{ACTIONS}/{action.pk}/change/" for action in CorporateAction.objects.all()]
    client = client_of(upgraded.supervisor)

    for path in ("/admin/", *circulars, *actions):
        assert client.get(path, follow=True).status_code == 200, path


def test_the_chain_verifies_against_the_heads_that_were_published():
    heads = [message["audit_head"] for message in PAGES["/api/v1/messages/"]["results"]]

    call_command("verify_audit", head=[*heads, FACTS["head"]], stdout=(said := StringIO()))

    assert len(heads) > 3
    assert said.getvalue().startswith("intact")


def test_its_people_keep_passwords_roles_and_authenticators(upgraded):
    roles = {user.username: roles_of(user) for user in User.objects.filter(is_active=True)}
    officer = upgraded.officers[1]

    assert roles == {
        "supervisor": {Role.SUPERVISION},
        "officer1": {Role.OFFICER},
        "officer2": {Role.OFFICER, Role.ADMINISTRATOR},
        "auditor": {Role.AUDITOR},
        "administrator": {Role.ADMINISTRATOR},
    }
    assert officer.check_password(FACTS["password"])
    code = totp(bytes.fromhex(FACTS["authenticators"][officer.username]))
    second_factor.verify_code(actor=officer, code=f"{code:06}")


# 3.33 × (100 − 105 × 0.95) = 0.8325 a contract. For 1,000 that is 830.00 by contract, and 832.50 by position.


def test_the_determined_action_is_applied_the_next_morning(upgraded):
    upgraded.at("2026-04-15 00:00").sweep()

    assert (action_on("Fir").status, terms_of("FIR", "C")) == (Status.APPLIED, (38, 1, 105))
    assert equalisation_of("FIR") == [("ALPHA", Decimal("830.00")), ("BRAVO", Decimal("-830.00"))]
    assert audit_faults([FACTS["head"]]) == []


def test_the_announced_action_runs_on_one_members_positions_and_rounds_as_its_circular_says(upgraded):
    assert "rounded per contract" in fetched("/circulars/005-26/").text
    prices = "2026-04-21,ELM,2026-12-18,C,40,0,3.33\n2026-04-21,ELMF,2026-12-18,,,0,40.50"
    upgraded.at("2026-04-21 18:00").load("settlement_prices", prices)

    action = upgraded.run(action_on("Elm"))

    assert (action.status, action.blocked_reason) == (Status.APPLIED, "")
    assert (terms_of("ELM", "C"), terms_of("ELMF")) == ((38, 1, 105), (None, 0, Decimal("105.2632")))
    assert equalisation_of("ELM") == [("ALPHA", Decimal("830.00"))]
    assert audit_faults([FACTS["head"]]) == []


def test_a_first_signature_still_counts_and_the_officer_who_is_an_administrator_gives_the_second(upgraded):
    action = action_on("Yew")

    signing.sign(
        **upgraded.by(upgraded.officers[1]), revision_id=action.proposal_id, digest=action.proposal.digest
    )

    assert (fresh(action).status, fresh(action).circular) == (Status.ANNOUNCED, "006/26")


def test_the_applied_action_can_be_reversed(upgraded):
    action = action_on("Ash")
    drafting.propose_reversal(
        **upgraded.by(), action_id=action.pk, reason="Called off.", effective_date=date(2026, 4, 16)
    )
    upgraded.approve(action)

    upgraded.at("2026-04-16 00:00").sweep()

    assert fresh(action).status == Status.REVERSED
    assert (terms_of("ASH", "C"), terms_of("ASHF")) == ((40, 2, 100), (None, 0, 100))
    assert audit_faults([FACTS["head"]]) == []


def test_history_goes_on_past_32_bits(upgraded):
    histories = [model for model in apps.get_models() if issubclass(model, HistoryRow)]
    with connection.cursor() as cursor:
        for history in histories:
            last = "SELECT setval(pg_get_serial_sequence(%s, 'history_id'), 5000000000)"
            cursor.execute(last, [history._meta.db_table])

    upgraded.at("2026-04-15 00:00").sweep()

    assert {history._meta.pk.db_type(connection) for history in histories} == {"bigint"}
    assert action_on("Fir").history.latest().history_id > 2**32
    assert audit_faults([FACTS["head"]]) == []

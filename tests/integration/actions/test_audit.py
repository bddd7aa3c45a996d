"""What someone with direct SQL, and the right to switch triggers off, cannot hide."""

import json
from io import BytesIO
from zipfile import ZipFile

import pytest
from django.apps import apps
from django.db import IntegrityError, transaction

from corpactions.queries.dossier import write_dossier
from corpactions.queries.verification import audit_faults
from corpactions.services import drafting
from products.models import AuditLink, Series
from products.models.base import Sealed
from products.services import bulk
from products.services.audit import operation
from tests.corrections import FUTURE as ASHF
from tests.corrections import carry_out, propose_file
from tests.desk import ASH, RIGHTS
from tests.tampering import unnoticed

FUTURE = "(SELECT id FROM products_series WHERE strike IS NULL ORDER BY id LIMIT 1)"
TAMPERING = {
    "UPDATE corpactions_cashflow SET amount = amount + 0.01": "corpactions_cashflow: a row has been changed",
    "DELETE FROM corpactions_positionadjustment WHERE long = 10": "adjustment: a row has been removed",
    "DELETE FROM corpactions_signature": "corpactions_signature: a row has been removed",
    "UPDATE corpactions_circular SET pdf_de = pdf_en": "corpactions_circular: a row has been changed",
    "UPDATE corpactions_revision SET content = content - 'company'": "not those that two officers",
    "UPDATE corpactions_priceconfirmation SET value = 41": "priceconfirmation: a row has been changed",
    "UPDATE products_historicalseries SET history_user_id = NULL": "historicalseries: a row has been changed",
    f"UPDATE products_series SET contract_size = 100 WHERE id = {FUTURE}": "does not follow from its listing",
    "UPDATE products_position SET long = long + 1": "has been changed with no history",
    "UPDATE products_position SET until_date = '2026-03-12'": "does not end where",
    "DELETE FROM products_order": "products_order: row",
    "INSERT INTO products_member (code, changed_at) VALUES ('X', now())": "has been inserted with no history",
    "UPDATE products_auditlink SET reason = 'other' WHERE number = 3": "audit link 3 has been changed",
    "DELETE FROM products_auditlink WHERE number = 3": "audit link 3 has been removed",
    "DELETE FROM products_auditlink WHERE number = (SELECT count(*) FROM products_auditlink)": "seals it",
    "ALTER TABLE corpactions_signature DISABLE TRIGGER USER": "has been dropped or disabled",
}
for operation_id, finding in (("operation", "a row has been inserted"), ("7", "no audit link seals it")):
    TAMPERING[
        "INSERT INTO corpactions_cashflow (operation, change_id, account_id, kind, net, amount, currency) "
        f"SELECT {operation_id}, change_id, account_id, kind, net, 1, currency FROM corpactions_cashflow"
    ] = finding


def test_each_kind_of_tampering_is_found(desk, applied):
    assert unnoticed(TAMPERING) == []


def test_a_contract_changed_with_history_but_past_the_ledger_is_found(desk):
    with operation(**desk.by(), reason="a shortcut") as op:
        op.cite("001/26")
        future = op.save(Series.objects.get(strike=None), contract_size=105)

    assert audit_faults() == [
        f"series {future.pk} (ASHF 2026-12-18) does not follow from its listing and its ledger"
    ]


def test_a_published_head_must_be_in_the_chain(desk):
    head = desk.run(desk.announce()).messages.with_audit_head().latest("id").audit_head

    assert head == AuditLink.objects.latest("number").digest
    assert audit_faults([head]) == []
    assert audit_faults(["f" * 64]) == [f"the published head {'f' * 64} is not in the chain"]


@pytest.mark.parametrize(
    "statement", ["UPDATE {} SET operation = 1", "DELETE FROM {}", "TRUNCATE {} CASCADE"]
)
def test_every_record_is_append_only(db, statement):
    tables = [model._meta.db_table for model in apps.get_models() if issubclass(model, Sealed)]
    assert {"corpactions_signature", "corpactions_circular", "corpactions_historicalcorporateaction"} < set(
        tables
    )

    for table in tables:
        with pytest.raises(IntegrityError, match="append-only"), transaction.atomic():
            bulk.execute(statement.format(table))


def dossier_of(action):
    write_dossier(action, buffer := BytesIO())
    return ZipFile(buffer)


def test_the_dossier_holds_the_actions_whole_file(desk):
    notice = json.dumps(RIGHTS).encode()
    source = drafting.keep_notice(**desk.by(), name="../ash notice.json", data=notice)

    dossier = dossier_of(desk.run(desk.approve(drafting.draft_from_notice(**desk.by(), source=source))))

    assert dossier.read(f"sources/{source.pk}-.._ash_notice.json") == notice
    assert dossier.read("circulars/001-26-de.pdf").startswith(b"%PDF")
    assert [s["officer__username"] for s in json.loads(dossier.read("signatures.json"))] == [
        "officer1",
        "officer2",
    ]
    assert json.loads(dossier.read("price_confirmations.json"))[0]["value"] == "40.00000000"
    assert json.loads(dossier.read("results.json"))[0]["r_factor"] == "0.95000000"
    assert b"100.0000,105.2632,40.5000,38.4750" in dossier.read("position_adjustments.csv")
    assert (
        json.loads(dossier.read("audit_links.json"))[-1]["digest"]
        == AuditLink.objects.latest("number").digest
    )


def test_the_dossier_holds_a_correction_that_was_signed_on_another_action(desk):
    doubling = {"terms": {"shares_before": "1", "shares_after": "2"}, "products": ["ASHF"], "successors": []}
    actions = [desk.announce(kind=kind, **doubling) for kind in ("split", "bonus_issue")]
    desk.run(actions[0], close=None)
    late = f"2026-03-17,ALPHA,P1,{ASHF},500,0\n2026-03-17,BRAVO,P1,{ASHF},0,500"
    carry_out(desk, propose_file(desk, "positions", late))

    for action in actions:
        dossier = dossier_of(action)
        assert dossier.read("circulars/003-26-en.pdf").startswith(b"%PDF")
        assert len(json.loads(dossier.read("circulars.json"))) == 2
        assert len(json.loads(dossier.read("signatures.json"))) == 4


def test_the_dossier_does_not_show_a_price_that_waits_for_its_second_person(desk, announced):
    desk.at("2026-03-17 18:00").load("closing_prices", f"2026-03-17,{ASH},40.17,EUR")

    assert [entry["value"] for entry in json.loads(dossier_of(announced).read("price_entries.json"))] == [
        None
    ]

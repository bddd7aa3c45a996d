from datetime import UTC, datetime

import pytest
from django.db import IntegrityError, transaction

from products.models import AuditLink, Member
from products.services import bulk
from products.services.audit import operation, service_account

pytestmark = pytest.mark.django_db
NOON = datetime(2008, 5, 14, 12, tzinfo=UTC)


def an_operation(reason="a reason"):
    return operation(actor=service_account("loader"), now=NOON, reason=reason)


def history(member):
    return list(
        member.history.values_list(
            "code",
            "history_type",
            "history_user__username",
            "history_date",
            "history_change_reason",
            "history_circular",
        )
    )


def test_bulk_writes_leave_the_same_history_as_single_ones():
    with an_operation("opened") as op:
        single = op.save(Member(code="A"))
        assert bulk.insert(op, Member, ["code"], "SELECT %(code)s", {"code": "B"}) == 1
    with an_operation("renamed") as op:
        op.cite("110/08")
        op.save(single, code="100%")
        assert bulk.update_all(op, Member.objects.filter(code__contains="B"), code="D") == 1

    for old, new in (("A", "100%"), ("B", "D")):
        assert history(Member.objects.get(code=new)) == [
            (new, "~", "loader", NOON, "renamed", "110/08"),
            (old, "+", "loader", NOON, "opened", ""),
        ]


def test_operations_form_a_chain_and_an_idle_one_adds_no_link():
    for code in ("A", None, "B"):
        with an_operation() as op:
            if code:
                op.save(Member(code=code))

    first, second = AuditLink.objects.order_by("number")
    assert (first.number, second.number, second.previous) == (1, 2, first.digest)
    assert second.seals["products_historicalmember"]["rows"] == 1


@pytest.mark.parametrize(
    ("write", "message"),
    [
        (lambda: Member.objects.update(code="X"), "only through the services"),
        (lambda: Member.objects.create(code="X", changed_at=NOON), "only through the services"),
        (lambda: bulk.execute("DELETE FROM products_member"), "keeps its rows"),
        (lambda: Member.history.update(code="X"), "append-only"),
        (lambda: bulk.execute("TRUNCATE products_auditlink"), "append-only"),
    ],
)
def test_the_database_refuses_writes_that_skip_history(write, message):
    with an_operation() as op:
        op.save(Member(code="A"))
    bulk.execute("SET CONSTRAINTS ALL IMMEDIATE")

    with pytest.raises(IntegrityError, match=message), transaction.atomic():
        write()

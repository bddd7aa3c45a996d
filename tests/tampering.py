"""Changes by direct SQL, with the triggers switched off."""

from django.db import transaction

from corpactions.queries.verification import audit_faults
from products.services import bulk
from tests.snapshots import GUARDS_OFF


def unnoticed(tampering):
    """Runs each statement on an intact book. Returns those for which the audit lacks the expected finding."""
    bulk.execute("SET CONSTRAINTS ALL IMMEDIATE")
    assert audit_faults() == []
    missed = []
    for sql, finding in tampering.items():
        with transaction.atomic():
            bulk.execute(GUARDS_OFF)
            assert bulk.execute(sql) != 0, sql
            if finding not in "\n".join(audit_faults()):
                missed.append(sql)
            transaction.set_rollback(True)
    return missed

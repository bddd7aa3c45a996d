"""What the worker last found in the audit chain, and when it looks again. All by the real clock."""

from datetime import timedelta
from typing import NamedTuple

from django.utils import timezone

from corpactions.models import AuditCheck

INTERVAL = timedelta(days=1)
INTERVAL_AFTER_FAULT = timedelta(hours=1)
GRACE = timedelta(hours=2)


class AuditOutcome(NamedTuple):
    check: AuditCheck | None
    state: str  # unchecked, intact, overdue or failed


def last_check() -> AuditCheck | None:
    return AuditCheck.objects.order_by("id").last()


def is_check_due() -> bool:
    if not (last := last_check()):
        return True
    return timezone.now() >= last.checked_at + (INTERVAL_AFTER_FAULT if last.faults else INTERVAL)


def audit_outcome() -> AuditOutcome:
    if not (last := last_check()):
        return AuditOutcome(None, "unchecked")
    is_overdue = timezone.now() > last.checked_at + INTERVAL + GRACE
    return AuditOutcome(last, "failed" if last.faults else "overdue" if is_overdue else "intact")

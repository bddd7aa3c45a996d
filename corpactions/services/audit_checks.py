"""The worker's daily look at the audit chain."""

import logging
from datetime import datetime

from django.utils import timezone

from corpactions.models import AuditCheck
from corpactions.queries.audit_checks import last_check
from corpactions.queries.roles import Role
from corpactions.queries.verification import audit_faults
from corpactions.services import mail
from products.models import AuditLink

log = logging.getLogger(__name__)

MAX_FAULTS = 100


def check_audit_trail() -> AuditCheck:
    """Verifies the audit chain, and stores the outcome. For the worker. It locks nothing.

    The first check of a week covers everything, and later ones the links since the last clean check. Auditors
    and officers are mailed when the faults differ from those of the check before.
    """
    now, previous = timezone.now(), last_check()
    clean = AuditCheck.objects.filter(faults=[]).order_by("id").last()
    number, head = AuditLink.objects.order_by("number").values_list("number", "digest").last() or (0, "")
    faults = audit_faults(
        [clean.head] if clean and clean.head else [],
        after=clean.last_link if clean and _week(clean.checked_at) == _week(now) else 0,
    )[:MAX_FAULTS]
    if faults:
        log.error("the audit chain has faults: %s", "; ".join(faults))
    if faults and not (previous and previous.faults == faults):
        for role in (Role.AUDITOR, Role.OFFICER):
            mail.notify(role, "The audit chain has been tampered with", "\n".join(faults), "/admin/")
    return AuditCheck.objects.create(checked_at=now, last_link=number, head=head, faults=faults)


def _week(moment: datetime) -> tuple[int, int]:
    return timezone.localdate(moment).isocalendar()[:2]

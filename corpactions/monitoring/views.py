"""Open to the network that probes them, so they give counts and times, and never a name."""

from collections.abc import Callable
from functools import wraps

from django.db import DatabaseError, InterfaceError
from django.http import HttpRequest, HttpResponse, JsonResponse
from django.views.decorators.cache import never_cache
from django.views.decorators.http import require_safe
from prometheus_client import CONTENT_TYPE_LATEST, CollectorRegistry, Gauge, generate_latest

from corpactions.models import CorporateAction, Pulse
from corpactions.queries.audit_checks import last_check
from corpactions.queries.corrections import with_alarms
from corpactions.queries.due import overdue_actions
from corpactions.queries.mail import late_mail, undelivered_mail, waiting_mail
from corpactions.queries.pulses import liveness
from corpactions.queries.signatures import awaiting_signatures
from corpactions.queries.stalls import open_work
from products.models import AuditLink
from products.queries import clock

View = Callable[[HttpRequest], HttpResponse]


def probe(view: View) -> View:
    @wraps(view)
    def answer(request: HttpRequest) -> HttpResponse:
        try:
            return view(request)
        except (DatabaseError, InterfaceError):
            return JsonResponse({"database": False}, status=503)

    return require_safe(never_cache(answer))


@probe
def health(request: HttpRequest) -> HttpResponse:
    Pulse.objects.exists()
    return JsonResponse({"database": True})


@probe
def readiness(request: HttpRequest) -> HttpResponse:
    """Ready for an ex date: beat and worker are alive, and nothing is overdue."""
    pulses, overdue = {pulse.name: pulse for pulse in liveness()}, overdue_actions(clock.now()).count()
    is_ready = not overdue and all(pulse.is_alive for pulse in pulses.values())
    facts = {"database": True, "overdue_actions": overdue, "last_sweep_at": pulses[Pulse.WORKER].seen_at}
    alive = {name: pulse.is_alive for name, pulse in pulses.items()}
    return JsonResponse({"ready": is_ready, **facts, **alive}, status=200 if is_ready else 503)


@probe
def metrics(request: HttpRequest) -> HttpResponse:
    seen = {pulse.name: pulse.seen_at.timestamp() if pulse.seen_at else 0 for pulse in liveness()}
    actions, head = (
        CorporateAction.objects,
        AuditLink.objects.order_by("number").values_list("number", flat=True),
    )
    work, check = open_work(), last_check()
    checked_at = check.checked_at.timestamp() if check else 0
    registry = CollectorRegistry()
    for name, meaning, value in (
        ("overdue_actions", "Should have run by the start of today.", overdue_actions(clock.now()).count()),
        ("blocked_actions", "Due, and lacking something.", actions.filter(blocked_at__isnull=False).count()),
        ("suspended_actions", "With trading suspended.", actions.filter(suspended=True).count()),
        ("alarms", "Actions that missed a held product, or hold margin back.", with_alarms().count()),
        ("unsigned_proposals", "Waiting for signatures.", awaiting_signatures().count()),
        ("last_sweep_timestamp_seconds", "When a worker last swept.", seen[Pulse.WORKER]),
        ("last_beat_timestamp_seconds", "When beat last sent a sweep.", seen[Pulse.BEAT]),
        ("waiting_mails", "In the outbox, and still to be tried.", waiting_mail().count()),
        ("late_mails", "Due for minutes, and not tried.", late_mail().count()),
        ("undelivered_mails", "Failed, and neither sent nor dismissed since.", undelivered_mail().count()),
        ("stalled_transactions", "Open for so long that they may hang.", sum(w.is_stalled for w in work)),
        ("oldest_transaction_seconds", "Of those that write or lock.", work[0].seconds if work else 0),
        ("audit_links", "Length of the audit chain.", head.last() or 0),
        ("audit_verified_links", "Its length at the worker's last check.", check.last_link if check else 0),
        ("audit_faults", "Found by that check.", len(check.faults) if check else 0),
        ("last_audit_check_timestamp_seconds", "When that was.", checked_at),
    ):
        Gauge(name, meaning, namespace="exdate", registry=registry).set(value)
    return HttpResponse(generate_latest(registry), content_type=CONTENT_TYPE_LATEST)

from datetime import datetime, timedelta
from typing import NamedTuple

from django.conf import settings
from django.utils import timezone

from corpactions.models import Pulse

PATIENCE = timedelta(seconds=60)


class Liveness(NamedTuple):
    name: str
    seen_at: datetime | None
    is_alive: bool


def liveness() -> list[Liveness]:
    """Of beat and of the worker. A worker shows life by sweeping, so it is silent too while beat is down."""
    seen = dict(Pulse.objects.values_list("name", "at"))
    since = timezone.now() - max(PATIENCE, timedelta(seconds=3 * settings.SWEEP_SECONDS))
    return [
        Liveness(name, seen.get(name), name in seen and seen[name] > since)
        for name in (Pulse.BEAT, Pulse.WORKER)
    ]

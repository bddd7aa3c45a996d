from django.utils import timezone

from corpactions.models import Pulse


def show_life(name: str) -> None:
    """Records a heartbeat of the named process."""
    pulse = Pulse(name=name, at=timezone.now())
    Pulse.objects.bulk_create([pulse], update_conflicts=True, update_fields=["at"], unique_fields=["name"])

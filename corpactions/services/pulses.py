from django.utils import timezone

from corpactions.models import Pulse


def show_life(name: str) -> None:
    pulse = Pulse(name=name, at=timezone.now())
    Pulse.objects.bulk_create([pulse], update_conflicts=True, update_fields=["at"], unique_fields=["name"])

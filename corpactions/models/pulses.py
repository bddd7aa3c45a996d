from django.db import models


class Pulse(models.Model):
    """A heartbeat: when a background process was last seen alive, by the real clock."""

    BEAT = "beat"
    WORKER = "worker"  # the last sweep

    name = models.CharField(max_length=64, primary_key=True)
    at = models.DateTimeField()

    def __str__(self) -> str:
        return self.name

from django.db import models

from corpactions.models.actions import CorporateAction


class Reminder(models.Model):
    """What this evening's mails have reported as missing for an action, so that nothing is told twice."""

    action = models.ForeignKey(CorporateAction, models.PROTECT, related_name="+", db_index=False)
    date = models.DateField()
    missing = models.JSONField(default=list)
    checked_at = models.DateTimeField()

    class Meta:
        constraints = [models.UniqueConstraint(fields=["action", "date"], name="reminder_once_a_day")]

    def __str__(self) -> str:
        return f"Reminder of {self.date} for {self.action}"

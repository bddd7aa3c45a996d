"""Waivers. A hold stops an action whose inputs look wrong, until they are mended or two people waive it."""

from django.conf import settings
from django.db import models

from corpactions.models.actions import CorporateAction
from corpactions.models.users import approval_triggers
from products.models.base import Sealed


class WaiverRequest(Sealed):
    """One person's reason to run an action despite a hold. It lapses if the facts behind the hold change."""

    action = models.ForeignKey(CorporateAction, models.PROTECT, related_name="waiver_requests")
    key = models.CharField(max_length=64, help_text="The digest of the doubt's kind and facts.")
    cause = models.TextField(help_text="The doubt, as both people read it.")
    reason = models.TextField()
    requested_by = models.ForeignKey(settings.AUTH_USER_MODEL, models.PROTECT, related_name="+")
    requested_at = models.DateTimeField()

    class Meta(Sealed.Meta):
        constraints = [models.CheckConstraint(condition=~models.Q(reason=""), name="waiver_has_reason")]

    def __str__(self) -> str:
        return f"Request to waive a hold on {self.action}"

    @property
    def is_granted(self) -> bool:
        return hasattr(self, "waiver")


class Waiver(Sealed):
    """A second person's agreement to a `WaiverRequest`, which lifts the hold."""

    request = models.OneToOneField(WaiverRequest, models.PROTECT, related_name="waiver")
    confirmed_by = models.ForeignKey(settings.AUTH_USER_MODEL, models.PROTECT, related_name="+")
    confirmed_at = models.DateTimeField()

    class Meta(Sealed.Meta):
        triggers = approval_triggers(
            "confirmed_by_id",
            {
                "a second person confirms a waiver": (
                    "NOT EXISTS (SELECT FROM corpactions_waiverrequest r WHERE r.id = NEW.request_id "
                    "AND r.requested_by_id <> NEW.confirmed_by_id)"
                )
            },
        )

    def __str__(self) -> str:
        return f"Waiver of a hold on {self.request.action}"

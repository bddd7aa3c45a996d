"""The prices and rates that R depends on: one person enters them, and another types them again."""

from django.conf import settings
from django.db import models
from django.db.models import Q

from corpactions.models.actions import CorporateAction
from corpactions.models.users import approval_triggers
from products.models import Underlying
from products.models.base import Sealed, figure

CLOSE = "cum_price"


class PriceEntry(Sealed):
    """A price or rate as the first person typed it. It counts once it has a `PriceConfirmation`.

    A closing price has no action, as all the share's actions of that day use it. Any other value has one.
    """

    underlying = models.ForeignKey(Underlying, models.PROTECT, related_name="+", db_index=False)
    date = models.DateField()
    action = models.ForeignKey(CorporateAction, models.PROTECT, null=True, blank=True, related_name="+")
    term = models.CharField(max_length=32)
    value = figure(8)
    currency = models.CharField(max_length=3, blank=True, help_text="Empty for a rate.")
    reason = models.TextField(blank=True, help_text="Why it replaces a confirmed value.")
    entered_by = models.ForeignKey(settings.AUTH_USER_MODEL, models.PROTECT, related_name="+")
    entered_at = models.DateTimeField()

    class Meta(Sealed.Meta):
        verbose_name_plural = "price entries"
        indexes = [models.Index(fields=["underlying", "date"], name="entry_by_day")]
        constraints = [
            models.CheckConstraint(condition=Q(value__gt=0), name="entry_positive"),
            models.CheckConstraint(condition=Q(term=CLOSE) ^ Q(action__isnull=False), name="entry_has_owner"),
        ]

    def __str__(self) -> str:
        return f"{self.term} of {self.underlying} on {self.date}"


class PriceConfirmation(Sealed):
    """The same value as an entry's, typed by a second person who has not seen it."""

    entry = models.ForeignKey(PriceEntry, models.PROTECT, related_name="confirmations")
    value = figure(8, help_text="As typed again, in the entry's currency.")
    reason = models.TextField(blank=True, help_text="Why a price far from the last known ones is right.")
    confirmed_by = models.ForeignKey(settings.AUTH_USER_MODEL, models.PROTECT, related_name="+")
    confirmed_at = models.DateTimeField()

    class Meta(Sealed.Meta):
        triggers = approval_triggers(
            "confirmed_by_id",
            {
                "a second person confirms a price by typing the same value": (
                    "NOT EXISTS (SELECT FROM corpactions_priceentry e WHERE e.id = NEW.entry_id "
                    "AND e.value = NEW.value AND e.entered_by_id <> NEW.confirmed_by_id)"
                )
            },
        )

    def __str__(self) -> str:
        return f"{self.entry} confirmed"

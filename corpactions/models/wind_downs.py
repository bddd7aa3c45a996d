from django.db import models

from corpactions.models.actions import CorporateAction
from products.models import Product
from products.models.base import History, Tracked, one_of
from products.vocabulary import Choice


class Stage(Choice):
    PLANNED = "planned"  # before the ex date, to hold the successor's first day
    RUNNING = "running"
    HALTED = "halted"
    ENDED = "ended"
    CANCELLED = "cancelled"


class WindDown(Tracked):
    """A product that is being phased out after an action, and its successor if it has one.

    It gets no new expiries, is halted once nobody holds it, and is then discontinued.
    """

    action = models.ForeignKey(CorporateAction, models.PROTECT, related_name="wind_downs")
    product = models.ForeignKey(Product, models.PROTECT, related_name="wind_downs")
    stage = models.CharField(max_length=9, choices=Stage.choices(), db_index=True)
    successor_code = models.CharField(max_length=12, blank=True)
    successor = models.ForeignKey(Product, models.PROTECT, null=True, blank=True, related_name="+")
    first_date = models.DateField("first trading day of the successor", null=True, blank=True)
    end_date = models.DateField("discontinued on", null=True, blank=True)

    history = History()

    class Meta(Tracked.Meta):
        verbose_name = "wind-down"
        constraints = [one_of("stage", Stage, "wind_down_stage_known")]

    def __str__(self) -> str:
        return f"Wind-down of {self.product}"

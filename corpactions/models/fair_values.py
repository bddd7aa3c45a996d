"""The values at which contracts are settled: proposed by the model, then entered and confirmed."""

from decimal import Decimal
from functools import cached_property

import pgtrigger
from django.conf import settings
from django.db import models
from django.db.models import Q

from corpactions.calc.valuation.inputs import Assumptions
from corpactions.models.actions import CorporateAction
from corpactions.models.ledger import bulk_key
from corpactions.models.users import approval_triggers
from products.models import Series
from products.models.base import Sealed, figure, guard, keys_exist


class Valuation(Sealed):
    """A request to run the pricing model, with its inputs. The worker answers with a `ValuationResult`."""

    action = models.ForeignKey(CorporateAction, models.PROTECT, related_name="valuations")
    date = models.DateField(help_text="The day for which the series are valued.")
    share_price = figure(12, help_text="In the action's currency.")
    public_date = models.DateField(help_text="Volatilities come from the ten exchange days before it.")
    rate = figure(12, help_text="Continuous, as a fraction.")
    dividends = models.JSONField(help_text="The date and amount of each that is expected.")
    requested_by = models.ForeignKey(settings.AUTH_USER_MODEL, models.PROTECT, related_name="+")
    requested_at = models.DateTimeField()

    def __str__(self) -> str:
        return f"Valuation {self.pk} of {self.action}"

    @property
    def assumptions(self) -> Assumptions:
        return Assumptions.from_stored(self.date, self.rate, self.dividends)


class ValuationResult(Sealed):
    """The model's values. They are only a proposal until someone accepts them into a table."""

    valuation = models.OneToOneField(Valuation, models.PROTECT, related_name="result")
    series = models.JSONField(
        help_text="For each: id, version, size, value, volatility, its days, and why it has no value."
    )
    fault = models.TextField(blank=True, help_text="Why nothing could be valued.")
    finished_at = models.DateTimeField()

    def __str__(self) -> str:
        return f"Result of {self.valuation}"


class FairValueTable(Sealed):
    """One version of a settlement's fair values. Each edit writes a whole new table."""

    action = models.ForeignKey(CorporateAction, models.PROTECT, related_name="fair_value_tables")
    date = models.DateField(help_text="The last trading day that the values are for.")
    share_price = figure(12, help_text="The offer or reference price that they rest on.")
    origin = models.TextField(help_text="How the new values came in, and why.")
    reopens = models.BooleanField(default=False, help_text="It begins a correction of the settlement.")
    entered_by = models.ForeignKey(settings.AUTH_USER_MODEL, models.PROTECT, related_name="+")
    entered_at = models.DateTimeField()

    def __str__(self) -> str:
        return f"Table {self.pk} of fair values"

    @property
    def is_confirmed(self) -> bool:
        return hasattr(self, "confirmation")

    @cached_property
    def values(self) -> dict[int, Decimal]:
        """The values by series id."""
        return dict(self.rows.standing().values_list("series", "value"))


class FairValueQuerySet(models.QuerySet["FairValue"]):
    def standing(self) -> "FairValueQuerySet":
        """Leaves out the values of series that have been adjusted since they were valued."""
        return self.filter(
            version=models.F("series__version"), contract_size=models.F("series__contract_size")
        )


class FairValue(Sealed):
    """One series' value in a table, with the version and size that the series then had."""

    table = bulk_key(FairValueTable, "rows")
    series = bulk_key(Series, "+")
    version = models.PositiveSmallIntegerField()
    contract_size = figure(4)
    value = figure(8, help_text="Per share, in the product's currency.")
    entered_in = bulk_key(FairValueTable, "+")  # the first of the tables that have carried this value

    objects = FairValueQuerySet.as_manager()

    class Meta(Sealed.Meta):
        constraints = [
            models.UniqueConstraint(fields=["table", "series"], name="fair_value_once"),
            models.CheckConstraint(condition=Q(value__gte=0), name="fair_value_not_negative"),
        ]
        triggers = [
            *Sealed.Meta.triggers,
            keys_exist(
                table_id="corpactions_fairvaluetable",
                entered_in_id="corpactions_fairvaluetable",
                series_id="products_series",
            ),
            guard(
                "with_its_table",
                pgtrigger.Insert,
                {
                    "a table of fair values gets no later rows": (
                        "NOT EXISTS (SELECT FROM corpactions_fairvaluetable t "
                        "WHERE t.id = NEW.table_id AND t.operation = NEW.operation)"
                    )
                },
            ),
        ]

    def __str__(self) -> str:
        return f"{self.table}: series {self.series_id}"


class FairValueConfirmation(Sealed):
    """A second person's approval of a table. Only a confirmed table can be paid out."""

    table = models.OneToOneField(FairValueTable, models.PROTECT, related_name="confirmation")
    confirmed_by = models.ForeignKey(settings.AUTH_USER_MODEL, models.PROTECT, related_name="+")
    confirmed_at = models.DateTimeField()

    class Meta(Sealed.Meta):
        triggers = approval_triggers(
            "confirmed_by_id",
            {
                "nobody confirms a fair value that they entered": (
                    "EXISTS (SELECT FROM corpactions_fairvalue v "
                    "JOIN corpactions_fairvaluetable t ON t.id IN (v.table_id, v.entered_in_id) "
                    "WHERE v.table_id = NEW.table_id AND t.entered_by_id = NEW.confirmed_by_id "
                    "AND NOT EXISTS (SELECT FROM corpactions_fairvalueconfirmation c "
                    "JOIN corpactions_fairvaluetable seen ON seen.id = c.table_id "
                    "WHERE seen.action_id = t.action_id AND seen.id >= t.id))"
                )
            },
        )

    def __str__(self) -> str:
        return f"{self.table} confirmed"

"""The ledger: each action's result, and what applying it did to series, positions and cash. It only grows."""

from datetime import date, timedelta
from decimal import Decimal
from typing import Any

import pgtrigger
from django.db import models

from corpactions.calc.rulebooks import EDITIONS, Rulebook
from corpactions.calc.series import EXACT_PLACES
from corpactions.models.actions import CorporateAction, Revision
from products.models import Account, Series
from products.models.base import Sealed, figure, guard, keys_exist, one_of
from products.vocabulary import Choice


class Determination(Sealed):
    """An action's result: its R-factor and the inputs that gave it, as published after the close.

    If an input changes before the action is applied, a new result replaces it.
    """

    action = models.ForeignKey(CorporateAction, models.PROTECT, related_name="determinations")
    revision = models.ForeignKey(Revision, models.PROTECT, related_name="+")
    rulebook = models.CharField(max_length=32)
    rulebook_edition = models.PositiveSmallIntegerField(db_default=1)
    close = figure(8, null=True, blank=True, help_text="S, as earlier actions of the day leave it.")
    terms = models.JSONField(help_text="With confirmed values in place of indicative ones.")
    r_factor = figure(8, verbose_name="R-factor", null=True, blank=True)
    products = models.JSONField(help_text="For each product: code, outcome, open interest, number of series.")
    book_date = models.DateField(null=True, blank=True, help_text="Empty in results of release 1.0.")
    rates = models.JSONField(null=True, blank=True, help_text="Exchange rates used to convert the close.")
    inputs = models.JSONField(null=True, blank=True, help_text="The checklist when the result was made.")
    fair_value_table = models.ForeignKey(
        "FairValueTable", models.PROTECT, null=True, blank=True, related_name="+"
    )
    plan_digest = models.CharField(max_length=64)
    determined_at = models.DateTimeField()

    def __str__(self) -> str:
        return f"Result of {self.action}"

    @property
    def book_day(self) -> date:
        """The day whose positions and prices it used. Release 1.0 took the last cum day."""
        return self.book_date or self.revision.announcement.last_cum_date

    @property
    def recorded_rates(self) -> dict[str, Decimal]:
        return {currency: Decimal(rate) for currency, rate in (self.rates or {}).items()}

    @property
    def recorded_rulebook(self) -> Rulebook:
        """The edition of the rules that it used, whatever the latest is."""
        return EDITIONS[self.rulebook, self.rulebook_edition]


class Adjustment(Sealed):
    """One application or reversal of an action, which the code calls a run. It heads the ledger's rows.

    The unique constraints make sure that it happens only once. A correction writes further runs: a reversal
    and a new adjustment, or one that `restates` an earlier run with other positions or prices.
    """

    action = models.ForeignKey(CorporateAction, models.PROTECT, related_name="adjustments", db_index=False)
    is_reversal = models.BooleanField(default=False)
    determination = models.ForeignKey(Determination, models.PROTECT, related_name="+")
    circular = models.ForeignKey("Circular", models.PROTECT, related_name="+")
    corrects_circular = models.CharField(  # noqa: DJ001  (the API has null for none)
        max_length=7, null=True, blank=True, help_text="Empty unless a correction wrote it."
    )
    restates = models.ForeignKey("self", models.PROTECT, null=True, blank=True, related_name="+")
    effective_date = models.DateField(db_index=True)
    product_codes = models.JSONField(help_text="The products that it adjusted.")
    identity_changes = models.JSONField(
        help_text="ISINs, names, underlyings and standard sizes, old and new."
    )
    applied_at = models.DateTimeField()

    class Meta(Sealed.Meta):
        constraints = [
            models.UniqueConstraint(
                fields=["action"],
                condition=models.Q(is_reversal=False, corrects_circular=None),
                name="adjusted_once",
            ),
            models.UniqueConstraint(
                fields=["action", "is_reversal", "circular", "restates"],
                nulls_distinct=False,
                name="run_once_a_circular",
            ),
            models.CheckConstraint(
                condition=models.Q(restates=None) | models.Q(corrects_circular__isnull=False),
                name="restated_by_correction",
            ),
        ]
        triggers = [
            *Sealed.Meta.triggers,
            guard(
                "by_circular",
                pgtrigger.Insert,
                {
                    "an adjustment carries out the circular in force": (
                        "NOT EXISTS (SELECT FROM corpactions_circular c "
                        "JOIN corpactions_revision r ON r.id = c.revision_id "
                        "JOIN corpactions_corporateaction a ON a.id = r.action_id "
                        "WHERE c.id = NEW.circular_id AND a.id = NEW.action_id AND (NEW.is_reversal "
                        "AND r.purpose = 'reverse' OR NOT NEW.is_reversal AND r.id = a.revision_id "
                        "AND a.status = 'determined'))"
                    )
                },
                only_if="NEW.corrects_circular IS NULL",
            ),
            # Checked at the commit, as a preview writes such a run before it is signed, and rolls it back.
            pgtrigger.Trigger(
                name="by_signed_correction",
                when=pgtrigger.After,
                timing=pgtrigger.Deferred,
                operation=pgtrigger.Insert,
                condition=pgtrigger.Condition("NEW.corrects_circular IS NOT NULL"),
                func="IF NOT EXISTS (SELECT FROM corpactions_circular c "
                "JOIN corpactions_revision r ON r.id = c.revision_id "
                "WHERE c.id = NEW.circular_id AND r.purpose = 'correct') "
                "OR EXISTS (SELECT FROM corpactions_adjustment "
                "WHERE circular_id = NEW.circular_id AND operation <> NEW.operation) "
                "THEN RAISE integrity_constraint_violation "
                "USING MESSAGE = 'a run is corrected only by a signed correction, and only once'; "
                "END IF; RETURN NULL;",
            ),
        ]

    def __str__(self) -> str:
        return f"{'Reversal' if self.is_reversal else 'Adjustment'} by circular {self.circular.number}"

    @property
    def book_date(self) -> date:
        """The day whose closing positions and prices it used."""
        run = self.restates or self
        is_later = run.is_reversal or run.corrects_circular
        return run.effective_date - timedelta(1) if is_later else run.determination.book_day

    @property
    def is_applied(self) -> bool:
        """Whether it did what the action is for. A new ISIN or name alone is not enough for a ratio event."""
        rescales = self.determination.revision.announcement.event.rescales
        changes = (not rescales or change["model"] == "basketcomponent" for change in self.identity_changes)
        return bool(self.product_codes) or any(changes)


def bulk_key(to: type[models.Model], related_name: str) -> Any:
    """A foreign key that `keys_exist` checks once a statement, in place of once a row."""
    return models.ForeignKey(
        to, models.PROTECT, related_name=related_name, db_constraint=False, db_index=False
    )


def corrected_row() -> Any:
    """A key from a correction's row to the row that it corrects. A constraint would slow every insert."""
    return models.ForeignKey(
        "self", models.PROTECT, null=True, blank=True, related_name="+", db_constraint=False, db_index=False
    )


class SeriesAdjustment(Sealed):
    """One series' strike, version, size and price before and after a run."""

    adjustment = bulk_key(Adjustment, "series")
    series = bulk_key(Series, "adjustments")
    corrects = corrected_row()
    old_strike = figure(4, null=True)
    new_strike = figure(4, null=True)
    old_version = models.PositiveSmallIntegerField()
    new_version = models.PositiveSmallIntegerField()
    old_size = figure(4)
    new_size = figure(4)
    old_price = figure(8, null=True)
    new_price = figure(8, null=True)
    price_date = models.DateField(null=True)
    equalisation = figure(2, null=True, help_text="What the long receives per contract.")
    exact_equalisation = figure(
        EXACT_PLACES,
        null=True,
        help_text="The same before rounding. Empty where it was rounded per contract.",
    )

    class Meta(Sealed.Meta):
        indexes = [models.Index(fields=["adjustment"], name="ledger_by_adjustment")]
        constraints = [models.UniqueConstraint(fields=["series", "adjustment"], name="series_adjusted_once")]
        triggers = [
            *Sealed.Meta.triggers,
            keys_exist(adjustment_id="corpactions_adjustment", series_id="products_series"),
        ]

    def __str__(self) -> str:
        return f"{self.adjustment}: series {self.series_id}"


POSITION_KEYS = keys_exist(change_id="corpactions_seriesadjustment", account_id="products_account")


class PositionAdjustment(Sealed):
    """The contracts that an account held when their series was adjusted. Their number does not change."""

    change = bulk_key(SeriesAdjustment, "positions")
    account = bulk_key(Account, "adjustments")
    corrects = corrected_row()
    long = models.PositiveIntegerField()
    short = models.PositiveIntegerField()

    class Meta(Sealed.Meta):
        # An adjustment's rows are found by their operation, which they share with it.
        indexes = [models.Index(fields=["account"], name="ledger_by_account")]
        triggers = [*Sealed.Meta.triggers, POSITION_KEYS]

    def __str__(self) -> str:
        return f"{self.change}, {self.account}"


class CashKind(Choice):
    VARIATION_MARGIN = "variation_margin"
    EQUALISATION = "equalisation"
    SETTLEMENT = "settlement"  # at fair value


class CashFlow(Sealed):
    """Cash that an account receives, or pays if negative. A correction adds a row with the difference."""

    change = bulk_key(SeriesAdjustment, "cash_flows")
    account = bulk_key(Account, "cash_flows")
    corrects = corrected_row()
    kind = models.CharField(max_length=16, choices=CashKind.choices())
    net = models.IntegerField(help_text="Long less short.")
    amount = figure(2)
    currency = models.CharField(max_length=3)
    settlement_price = figure(8, null=True, help_text="Of the ex day, for a variation margin.")

    class Meta(Sealed.Meta):
        indexes = [
            models.Index(fields=["account"], name="cash_by_account"),
            models.Index(
                fields=["change"], name="margin_by_change", condition=models.Q(kind="variation_margin")
            ),
        ]
        constraints = [one_of("kind", CashKind, "cash_kind_known")]
        triggers = [*Sealed.Meta.triggers, POSITION_KEYS]

    def __str__(self) -> str:
        return f"{self.get_kind_display()} of {self.currency} {self.amount}"

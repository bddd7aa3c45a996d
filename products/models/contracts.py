"""What is traded: underlyings, the products on them, and each product's series."""

import pgtrigger
from django.db import models
from django.db.models import Q

from products.figures import plain
from products.models.base import CIRCULAR_SETTING, History, Tracked, figure, guard, keeps_ids, one_of, unset
from products.vocabulary import CallPut, Exercise, ProductStatus, ProductType, Style


def changes_by_circular_only(*columns: str) -> pgtrigger.Trigger:
    """Refuses a change to these columns unless the operation has cited a circular (`Operation.cite`)."""
    old, new = (", ".join(f"{row}.{column}" for column in columns) for row in ("OLD", "NEW"))
    refusals = {"live terms change only by circular": f"({old}) IS DISTINCT FROM ({new})"}
    return guard("by_circular_only", pgtrigger.Update, refusals, only_if=unset(CIRCULAR_SETTING))


class Underlying(Tracked):
    """A share, or a basket of shares."""

    isin = models.CharField("ISIN", max_length=12, unique=True)
    name = models.CharField(max_length=200)
    market = models.CharField(max_length=4, help_text="The MIC of the home market.")

    history = History()

    class Meta(Tracked.Meta):
        triggers = [*Tracked.Meta.triggers, changes_by_circular_only("isin", "name")]

    def __str__(self) -> str:
        return self.name


class BasketComponent(Tracked):
    """How many of one share a basket holds."""

    basket = models.ForeignKey(Underlying, models.PROTECT, related_name="components")
    share = models.ForeignKey(Underlying, models.PROTECT, related_name="+")
    quantity = figure(12, help_text="Zero once the share has left the basket.")

    history = History()

    class Meta(Tracked.Meta):
        constraints = [
            models.UniqueConstraint(fields=["basket", "share"], name="component_once"),
            models.CheckConstraint(condition=Q(quantity__gte=0), name="component_quantity_not_negative"),
        ]
        triggers = [*Tracked.Meta.triggers, changes_by_circular_only("basket_id", "share_id", "quantity")]

    def __str__(self) -> str:
        return f"{plain(self.quantity)} {self.share}"


class Product(Tracked):
    """All the options, futures or dividend futures that trade under one code on one underlying."""

    code = models.CharField(max_length=12, unique=True)
    type = models.CharField(max_length=16, choices=ProductType.choices())
    underlying = models.ForeignKey(Underlying, models.PROTECT, related_name="products")
    currency = models.CharField(max_length=3)
    contract_size = figure(4, verbose_name="standard size", help_text="Of newly listed series.")
    isin = models.CharField("product ISIN", max_length=12, blank=True)
    status = models.CharField(max_length=12, choices=ProductStatus.choices())
    strike_decimals = models.PositiveSmallIntegerField()
    strike_interval = figure(4, null=True, blank=True)
    predecessor = models.ForeignKey("self", models.PROTECT, null=True, blank=True, related_name="successors")
    # Rows from before this day named other series, and are refused.
    adjusted_date = models.DateField("last adjusted", null=True, blank=True)
    winds_down = models.BooleanField(default=False, help_text="It gets no new expiries.")
    exercise = models.CharField(
        max_length=8,
        choices=Exercise.choices(),
        db_default=Exercise.AMERICAN.value,
        help_text="Of an option.",
    )
    settled_date = models.DateField(
        "settled",
        null=True,
        blank=True,
        help_text="Its positions were closed at fair value as this day began.",
    )

    history = History()

    class Meta(Tracked.Meta):
        constraints = [
            one_of("type", ProductType, "product_type_known"),
            one_of("status", ProductStatus, "product_status_known"),
            one_of("exercise", Exercise, "product_exercise_known"),
            models.CheckConstraint(
                condition=Q(settled_date=None) | Q(status="discontinued"), name="settled_product_has_ended"
            ),
            models.CheckConstraint(condition=Q(contract_size__gt=0), name="product_size_positive"),
            models.CheckConstraint(condition=Q(strike_decimals__lte=4), name="product_strike_decimals"),
            models.CheckConstraint(condition=Q(strike_interval__gt=0), name="product_interval_positive"),
        ]
        triggers = [
            *Tracked.Meta.triggers,
            changes_by_circular_only(
                "code", "type", "underlying_id", "currency", "contract_size", "isin", "status"
            ),
        ]

    def __str__(self) -> str:
        return self.code

    @property
    def is_option(self) -> bool:
        return self.type == ProductType.OPTION


class Series(Tracked):
    """One tradable contract of a product: an expiry and, for an option, call or put and a strike.

    An adjustment changes the row in place. Two strikes can round to the same figure, so only the id tells
    adjusted series apart for certain.
    """

    product = models.ForeignKey(Product, models.PROTECT, related_name="series", db_index=False)
    expiry = models.DateField()
    call_put = models.CharField("call/put", max_length=1, blank=True, choices=CallPut.choices())
    strike = figure(4, null=True, blank=True)
    version = models.PositiveSmallIntegerField(default=0)
    style = models.CharField(max_length=8, choices=Style.choices(), default=Style.STANDARD.value)
    contract_size = figure(4)
    listed_date = models.DateField(null=True, blank=True, help_text="Empty: before the book began.")
    dividends_paid = figure(
        12, null=True, blank=True, help_text="Per share, so far in a dividend future's period."
    )

    history = History(no_db_index=["product", "history_user"])

    class Meta(Tracked.Meta):
        verbose_name_plural = "series"
        indexes = [models.Index(fields=["product", "expiry"], name="series_by_product")]
        constraints = [
            models.UniqueConstraint(
                fields=["product", "expiry", "call_put", "strike", "style"],
                condition=Q(version=0),
                nulls_distinct=False,
                name="unadjusted_series_once",
            ),
            models.CheckConstraint(condition=Q(contract_size__gt=0), name="series_size_positive"),
            models.CheckConstraint(
                condition=Q(call_put="", strike__isnull=True)
                | Q(call_put__in=["C", "P"], strike__isnull=False, strike__gt=0),
                name="strike_with_call_or_put",
            ),
            one_of("style", Style, "series_style_known"),
        ]
        triggers = [
            *Tracked.Meta.triggers,
            keeps_ids(),
            changes_by_circular_only(
                "product_id", "expiry", "call_put", "strike", "version", "style", "contract_size"
            ),
        ]

    def __str__(self) -> str:
        name = f"{self.product.code} {self.expiry}"
        if self.strike is None:
            return name
        return f"{name} {self.call_put} {plain(self.strike, self.product.strike_decimals)} v{self.version}"

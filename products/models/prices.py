from decimal import Decimal

import pgtrigger
from django.conf import settings
from django.db import models
from django.db.models import Q

from products.models.base import History, Tracked, figure, guard, keys_exist, keys_remain
from products.models.contracts import Series, Underlying, changes_by_circular_only


class SettlementPrice(Tracked):
    """A series' official price at the end of a day. An adjustment keeps it, and sets `adjusted_price`."""

    series = models.ForeignKey(
        Series, models.PROTECT, related_name="settlement_prices", db_index=False, db_constraint=False
    )
    date = models.DateField()
    price = figure(8)
    adjusted_price = figure(8, null=True, blank=True, help_text="What an adjustment made of the price.")

    history = History(no_db_index=["series", "history_user"])

    class Meta(Tracked.Meta):
        constraints = [
            models.UniqueConstraint(fields=["series", "date"], name="settlement_price_once_a_day"),
            models.CheckConstraint(
                condition=Q(price__gte=0, adjusted_price__gte=0), name="settlement_price_not_negative"
            ),
        ]
        triggers = [
            *Tracked.Meta.triggers,
            changes_by_circular_only("adjusted_price"),
            keys_exist(series_id="products_series"),
            keys_remain(series_id="products_series"),
        ]

    def __str__(self) -> str:
        return f"{self.series} on {self.date}"

    @property
    def carried_price(self) -> Decimal:
        """The price that the next day starts from."""
        return self.price if self.adjusted_price is None else self.adjusted_price


class ClosingPrice(Tracked):
    """A share's closing auction price. Until it is confirmed, only the person who entered it may see it."""

    underlying = models.ForeignKey(Underlying, models.PROTECT, related_name="closing_prices", db_index=False)
    date = models.DateField()
    price = figure(8)
    currency = models.CharField(max_length=3)
    entered_by = models.ForeignKey(settings.AUTH_USER_MODEL, models.PROTECT, related_name="+")
    confirmed_by = models.ForeignKey(
        settings.AUTH_USER_MODEL, models.PROTECT, null=True, blank=True, related_name="+"
    )

    history = History()

    class Meta(Tracked.Meta):
        constraints = [
            models.UniqueConstraint(fields=["underlying", "date"], name="closing_price_once_a_day"),
            models.CheckConstraint(condition=Q(price__gt=0), name="closing_price_positive"),
            models.CheckConstraint(
                condition=~Q(confirmed_by=models.F("entered_by")), name="closing_price_four_eyes"
            ),
        ]
        triggers = [
            *Tracked.Meta.triggers,
            guard(
                "stays_confirmed",
                pgtrigger.Update,
                {
                    "a confirmed price stays confirmed": (
                        "OLD.confirmed_by_id IS NOT NULL AND NEW.confirmed_by_id IS NULL"
                    )
                },
            ),
        ]

    def __str__(self) -> str:
        return f"{self.underlying} on {self.date}"

    @property
    def confirmed_price(self) -> Decimal | None:
        return self.price if self.confirmed_by_id else None

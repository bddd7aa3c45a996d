"""Who holds what: members, their accounts, positions, and our copy of their orders and quotes."""

from datetime import date
from typing import Self

from django.db import models
from django.db.models import F, Q
from django.db.models.expressions import RawSQL
from django.db.models.functions import Coalesce
from django.db.models.lookups import GreaterThan

from products.models.base import History, Tracked, figure, keeps_ids, keys_exist, keys_remain, one_of
from products.models.contracts import Series
from products.vocabulary import OrderKind, OrderStatus, Side


class Member(Tracked):
    """A firm that trades on the exchange."""

    code = models.CharField(max_length=32, unique=True)

    history = History()

    def __str__(self) -> str:
        return self.code


class Account(Tracked):
    """One of a member's position accounts."""

    member = models.ForeignKey(Member, models.PROTECT, related_name="accounts")
    code = models.CharField(max_length=32)

    history = History()

    class Meta(Tracked.Meta):
        constraints = [models.UniqueConstraint(fields=["member", "code"], name="account_once")]
        triggers = [*Tracked.Meta.triggers, keeps_ids()]

    def __str__(self) -> str:
        return f"{self.member} {self.code}"


POSITION_KEYS = {"account_id": "products_account", "series_id": "products_series"}
END = Coalesce("until_date", RawSQL("'infinity'", [], models.DateField()))


class PositionQuerySet(models.QuerySet["Position"]):
    def on(self, day: date) -> Self:
        """The holdings as they stood after that day's close."""
        return self.lasting_beyond(day).filter(date__lte=day)

    def lasting_beyond(self, day: date) -> Self:
        """The holdings after that day's close, and all later ones."""
        return self.filter(GreaterThan(END, day))

    def latest_known(self) -> Self:
        """The last row of each account and series."""
        return self.filter(until_date=None)

    def open(self) -> Self:
        """Leaves out holdings of no contracts."""
        return self.filter(Q(long__gt=0) | Q(short__gt=0))


class Position(Tracked):
    """An account's holding in a series, from its date until the next row for the same pair."""

    account = models.ForeignKey(
        Account, models.PROTECT, related_name="positions", db_index=False, db_constraint=False
    )
    series = models.ForeignKey(
        Series, models.PROTECT, related_name="positions", db_index=False, db_constraint=False
    )
    date = models.DateField()
    # The next row's date. It follows from the other rows, so it has no history of its own.
    until_date = models.DateField(null=True, blank=True)
    long = models.PositiveIntegerField()
    short = models.PositiveIntegerField()

    objects = PositionQuerySet.as_manager()
    history = History(excluded_fields=["until_date"], no_db_index=["account", "series", "history_user"])

    class Meta(Tracked.Meta):
        indexes = [
            # Both pass over the rows that later ones have replaced, which in an old book are most.
            models.Index(F("series"), END, name="position_by_end"),
            models.Index(fields=["account", "until_date", "id"], name="position_by_account"),
        ]
        constraints = [
            models.UniqueConstraint(fields=["series", "account", "date"], name="position_once_a_day"),
            models.CheckConstraint(condition=Q(until_date__gt=F("date")), name="position_ends_later"),
        ]
        triggers = [
            *Tracked.Meta.triggers,
            keys_exist(**POSITION_KEYS),
            keys_remain(**POSITION_KEYS),
        ]

    def __str__(self) -> str:
        return f"{self.account} in {self.series}"


class Order(Tracked):
    """Our copy of an order or quote. The trading system owns it: we mark it deleted, and publish that."""

    order_id = models.CharField("order id", max_length=64, unique=True)
    date = models.DateField()
    member = models.ForeignKey(Member, models.PROTECT, related_name="orders")
    kind = models.CharField(max_length=5, choices=OrderKind.choices())
    series = models.ForeignKey(Series, models.PROTECT, related_name="orders")
    side = models.CharField(max_length=4, choices=Side.choices())
    quantity = models.PositiveIntegerField()
    price = figure(8)
    status = models.CharField(max_length=7, choices=OrderStatus.choices(), default=OrderStatus.OPEN.value)

    history = History(no_db_index=["order_id", "member", "series", "history_user"])

    class Meta(Tracked.Meta):
        verbose_name = "order or quote"
        verbose_name_plural = "orders and quotes"
        constraints = [
            one_of("kind", OrderKind, "order_kind_known"),
            one_of("side", Side, "order_side_known"),
            one_of("status", OrderStatus, "order_status_known"),
            models.CheckConstraint(condition=Q(quantity__gt=0, price__gte=0), name="order_figures_in_range"),
        ]

    def __str__(self) -> str:
        return f"{self.kind} {self.order_id}"

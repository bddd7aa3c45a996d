"""The fair values of a settlement, and how far they have got."""

from dataclasses import dataclass
from datetime import date
from decimal import Decimal
from functools import cached_property
from typing import NamedTuple

from django.contrib.auth.models import User
from django.db.models import Min, QuerySet

from corpactions.models import CorporateAction, FairValueTable, Status, Valuation
from corpactions.models.actions import AWAITED
from corpactions.queries.prices import needed_prices
from corpactions.queries.roles import why_not_second_person
from products.errors import Refusal


class Basis(NamedTuple):
    """The day and share price that fair values are for. If either changes, new values are needed."""

    date: date | None  # None while the last trading day is open
    share_price: Decimal


@dataclass(frozen=True)
class FairValues:
    """The state of one settlement's fair values. It caches, so make a new one after a write."""

    action: CorporateAction

    @cached_property
    def basis(self) -> Basis:
        action = self.action
        if self.is_settled and (
            reopened := action.fair_value_tables.filter(reopens=True).order_by("id").last()
        ):
            return Basis(reopened.date, reopened.share_price)
        confirmed = {price.term: price.value for price in needed_prices(action) if price.value}
        return Basis(
            action.last_cum_date, action.announcement.event.with_values(confirmed).settlement_basis()
        )

    @property
    def is_settled(self) -> bool:
        return self.action.status == Status.APPLIED

    @property
    def tables(self) -> QuerySet[FairValueTable]:
        """The tables for the present basis, oldest first."""
        on_basis = self.action.fair_value_tables.filter(**self.basis._asdict())
        return on_basis.select_related("entered_by", "confirmation__confirmed_by").order_by("id")

    @cached_property
    def latest(self) -> FairValueTable | None:
        return self.tables.last()

    @cached_property
    def confirmed(self) -> FairValueTable | None:
        return self.tables.filter(confirmation__isnull=False).last()

    @cached_property
    def pending(self) -> FairValueTable | None:
        """The table that waits for a second person. Entering the confirmed values again withdraws it."""
        if not self.latest or self.latest.values == (self.confirmed.values if self.confirmed else {}):
            return None
        return self.latest

    @cached_property
    def booked(self) -> FairValueTable | None:
        """The table that the cash in the ledger rests on."""
        result = self.action.determination
        return result.fair_value_table if self.is_settled and result else None

    @property
    def is_open(self) -> bool:
        """Whether values can be entered: before the settlement, or for a correction that has been begun."""
        if self.is_settled:
            since = self.booked.pk if self.booked else 0
            return self.action.fair_value_tables.filter(reopens=True, id__gt=since).exists()
        return self.action.status in AWAITED and self.basis.date is not None

    @property
    def correcting(self) -> FairValueTable | None:
        """After the settlement, the confirmed table that a correction could book."""
        is_new = self.confirmed and (not self.booked or self.confirmed.pk > self.booked.pk)
        return self.confirmed if self.is_settled and is_new and not self.pending else None

    @cached_property
    def valuation(self) -> Valuation | None:
        """The latest run of the model at this share price and, once that is fixed, for this day."""
        runs = self.action.valuations.filter(share_price=self.basis.share_price)
        runs = runs.filter(date=self.basis.date) if self.basis.date else runs
        return runs.select_related("result", "requested_by").order_by("id").last()

    @property
    def lack(self) -> str:
        """Why the table cannot be used yet, or an empty string. It does not look for missing series."""
        if self.pending:
            what = "changes to the fair values" if self.confirmed else "the fair values"
            return f"{what} wait for a second person to confirm them"
        if self.is_settled:
            return ""
        if not self.confirmed and self.action.fair_value_tables.filter(rows__isnull=False).exists():
            return "the fair values were entered for another share price or day, and must be entered anew"
        return ""

    def due(self) -> dict[int, Decimal]:
        """The confirmed values by series id. Refuses while they are out of date or an edit is unconfirmed."""
        if self.lack:
            raise Refusal(self.lack)
        return self.confirmed.values if self.confirmed else {}

    def why_not_confirm(self, user: User) -> str:
        """Why the user may not confirm, such as having entered an unconfirmed value, or an empty string."""
        if not self.pending:
            return "no fair values wait for confirmation"
        unseen = self.tables.filter(id__gt=self.confirmed.pk if self.confirmed else 0)
        entries = unseen.filter(
            pk__in={self.pending.pk, *self.pending.rows.values_list("entered_in", flat=True)}
        )
        reasons = (why_not_second_person(user, entry.entered_by, entry.entered_at) for entry in entries)
        return next(filter(None, reasons), "")


def frozen_products() -> dict[str, date]:
    """The products that get no new series, each with the day on which its settlement was announced."""
    settling = CorporateAction.objects.awaited().settlements().select_related("revision")
    dated = settling.annotate(since=Min("circulars__date"))
    return {code: action.since for action in dated for code in action.announcement.products}

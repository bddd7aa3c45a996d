"""A member's own positions, their adjustments and the cash that follows."""

from typing import Any

from django.db.models import Q, QuerySet
from rest_framework import serializers

from corpactions.api import filters
from corpactions.api.contracts import AS_OF, change_fields, factor_fields, run_fields
from corpactions.api.filters import Parameter
from corpactions.api.rows import CallOrPut, Figure, Rows
from corpactions.api.tables import Own
from corpactions.calc.announcement import circular_number
from corpactions.models import CashFlow, CashKind, PositionAdjustment
from corpactions.queries.as_of import terms_on
from products.models import AuditLink, Position


def _holding_fields(series: str) -> dict[str, Any]:
    return {
        "member": serializers.CharField(source="account__member__code"),
        "account": serializers.CharField(source="account__code"),
        "series_id": serializers.IntegerField(source=series),
        "product": serializers.CharField(source=f"{series}__product__code"),
        "expiry": serializers.DateField(source=f"{series}__expiry"),
        "call_put": CallOrPut(source=f"{series}__call_put"),
    }


def _holding_filters(series: str) -> dict[str, Parameter]:
    return {
        "member": filters.code("Your own code. Any other gives 404."),
        "account": filters.code("One of your accounts.", "account__code"),
        "isin": filters.isin(f"{series}__product__underlying__isin"),
        "product": filters.product(f"{series}__product__code"),
        "series_id": filters.number("A series' id.", series),
    }


LEDGER_FILTERS = {
    **_holding_filters("change__series"),
    "isin": filters.isin(
        filters.either("change__series__product__underlying__isin", "change__adjustment__action__isin")
    ),
    "action": filters.number("A corporate action's id.", "change__adjustment__action"),
    "circular": Parameter(
        "A circular's number.", circular_number, {"type": "string"}, "change__adjustment__circular__number"
    ),
    **filters.ex_dates("change__adjustment__effective_date"),
}


def _written_since() -> Parameter:
    """Ledger rows carry no time of their own: the audit link of their operation does."""
    since = filters.changed_since("at")
    return Parameter(
        since.description,
        since.read,
        since.schema,
        lambda moment: Q(operation__in=AuditLink.objects.filter(at__gte=moment).values("operation")),
    )


class PositionSerializer(Rows):
    def get_fields(self) -> dict[str, Any]:
        return {
            **super().get_fields(),
            **_holding_fields("series"),
            "strike": Figure(2, source="strike_then", allow_null=True),
            "version": serializers.IntegerField(source="version_then"),
            "contract_size": Figure(4, source="contract_size_then"),
            "long": serializers.IntegerField(),
            "short": serializers.IntegerField(),
            "date": serializers.DateField(help_text="Since when these numbers are held."),
        }


class Positions(Own):
    """Your open positions. With `changed_since`, also those that were closed."""

    rows = PositionSerializer
    filters = {
        **_holding_filters("series"),
        "expiry_from": filters.day("Expiring on this day or later.", "series__expiry__gte"),
        "changed_since": filters.changed_since("changed_at", "series__changed_at"),
        "as_of": filters.day(AS_OF),
    }

    def everyones(self) -> QuerySet[Any]:
        day = self.given.get("as_of")
        held = Position.objects.on(day) if day else Position.objects.latest_known()
        return (held if "changed_since" in self.given else held.open()).annotate(**terms_on(day, "series__"))


class AdjustmentSerializer(Rows):
    def get_fields(self) -> dict[str, Any]:
        return {
            **super().get_fields(),
            **_holding_fields("change__series"),
            **run_fields("change__"),
            "long": serializers.IntegerField(),
            "short": serializers.IntegerField(),
            **change_fields("change__"),
            "currency": serializers.CharField(source="change__series__product__currency"),
            **factor_fields("change__"),
        }


class Adjustments(Own):
    """Old and new values of each position that you carried through an adjustment or its reversal."""

    rows = AdjustmentSerializer
    filters = {**LEDGER_FILTERS, "changed_since": _written_since()}

    def everyones(self) -> QuerySet[Any]:
        return PositionAdjustment.objects.all()


class CashFlowSerializer(Rows):
    def get_fields(self) -> dict[str, Any]:
        return {
            **super().get_fields(),
            **_holding_fields("change__series"),
            **run_fields("change__"),
            "kind": serializers.ChoiceField(CashKind.choices()),
            "net": serializers.IntegerField(help_text="Long less short."),
            "settlement_price": Figure(
                4, allow_null=True, help_text="Of the ex day, for a variation margin."
            ),
            "amount": Figure(2, help_text="You receive it, or pay it where negative."),
            "currency": serializers.CharField(help_text="Contracts in pence pay in pounds."),
        }


class CashFlows(Own):
    """The ex day's variation margin, and equalisation payments. A correction is a further row."""

    rows = CashFlowSerializer
    filters = {
        **LEDGER_FILTERS,
        "kind": filters.choice("The kind of payment.", CashKind, "kind"),
        "changed_since": _written_since(),
    }

    def everyones(self) -> QuerySet[Any]:
        return CashFlow.objects.all()

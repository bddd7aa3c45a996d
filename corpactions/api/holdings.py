"""A member's own positions, their adjustments and the cash that follows."""

from datetime import datetime
from typing import Any

from django.db.models import QuerySet
from rest_framework import serializers
from rest_framework.exceptions import NotFound

from corpactions.api import filters
from corpactions.api.access import caller_of
from corpactions.api.contracts import change_fields, factor_fields, run_fields
from corpactions.api.serializers import CallOrPut, Figure, RowSerializer
from corpactions.api.viewsets import MemberScopedViewSet
from corpactions.models import CashFlow, CashKind, PositionAdjustment
from corpactions.queries.as_of import terms_on
from products.models import AuditLink, Member, Position


def _holding_fields(series: str) -> dict[str, Any]:
    return {
        "member": serializers.CharField(source="account__member__code"),
        "account": serializers.CharField(source="account__code"),
        "series_id": serializers.IntegerField(source=series),
        "product": serializers.CharField(source=f"{series}__product__code"),
        "expiry": serializers.DateField(source=f"{series}__expiry"),
        "call_put": CallOrPut(source=f"{series}__call_put"),
    }


class HoldingFilterSet(filters.FilterSet):
    member = filters.CodeFilter(method="check_member", help_text="Your own code. Any other gives 404.")
    account = filters.CodeFilter("account__code", help_text="One of your accounts.")

    def check_member(self, queryset: QuerySet[Any], name: str, code: str) -> QuerySet[Any]:
        if not Member.objects.filter(pk=caller_of(self.request).member_id, code=code).exists():
            raise NotFound("There is no such member.")
        return queryset


class LedgerFilterSet(HoldingFilterSet):
    isin = filters.IsinFilter("change__series__product__underlying__isin", "change__adjustment__action__isin")
    product = filters.ProductFilter("change__series__product__code")
    series_id = filters.IdFilter("change__series", help_text="A series' id.")
    action = filters.IdFilter("change__adjustment__action", help_text="A corporate action's id.")
    circular = filters.CircularFilter("change__adjustment__circular__number")
    ex_date, ex_date_from, ex_date_to = filters.ex_date_filters("change__adjustment__effective_date")
    changed_since = filters.ChangedSinceFilter(method="written_since")

    def written_since(self, queryset: QuerySet[Any], name: str, moment: datetime) -> QuerySet[Any]:
        """Ledger rows carry no time of their own: the audit link of their operation does."""
        return queryset.filter(operation__in=AuditLink.objects.filter(at__gte=moment).values("operation"))


class PositionSerializer(RowSerializer):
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


class PositionFilterSet(HoldingFilterSet):
    isin = filters.IsinFilter("series__product__underlying__isin")
    product = filters.ProductFilter("series__product__code")
    series_id = filters.IdFilter("series", help_text="A series' id.")
    expiry_from = filters.DateFilter("series__expiry__gte", help_text="Expiring on this day or later.")
    changed_since = filters.ChangedSinceFilter("changed_at__gte", "series__changed_at__gte")
    as_of = filters.AsOfFilter()

    def filter_queryset(self, queryset: Any) -> QuerySet[Any]:
        day = self.form.cleaned_data.get("as_of")
        held = queryset.on(day) if day else queryset.latest_known()
        if "changed_since" not in self.form.cleaned_data:
            held = held.open()
        return super().filter_queryset(held).annotate(**terms_on(day, "series__"))


class PositionViewSet(MemberScopedViewSet):
    """Your open positions. With `changed_since`, also those that were closed."""

    queryset = Position.objects.all()
    serializer_class = PositionSerializer
    filterset_class = PositionFilterSet


class AdjustmentSerializer(RowSerializer):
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
            "corrects": serializers.IntegerField(
                allow_null=True, help_text="The id of the row that it replaces."
            ),
        }


class AdjustmentViewSet(MemberScopedViewSet):
    """Old and new values of each position that you carried through an adjustment or its reversal."""

    queryset = PositionAdjustment.objects.all()
    serializer_class = AdjustmentSerializer
    filterset_class = LedgerFilterSet


class CashFlowSerializer(RowSerializer):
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
            "corrects": serializers.IntegerField(
                allow_null=True, help_text="The id of the position's previous row. Both amounts count."
            ),
        }


class CashFlowFilterSet(LedgerFilterSet):
    kind = filters.ChoiceFilter("kind", CashKind, help_text="The kind of payment.")
    changed_since = filters.ChangedSinceFilter(method="written_since")


class CashFlowViewSet(MemberScopedViewSet):
    """Ex-day variation margin, equalisation and settlements. A correction is a further row."""

    queryset = CashFlow.objects.all()
    serializer_class = CashFlowSerializer
    filterset_class = CashFlowFilterSet

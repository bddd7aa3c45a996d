"""Products and series, with their lineage and history."""

from typing import Any

from django.contrib.postgres.expressions import ArraySubquery
from django.db.models import OuterRef, Q, QuerySet, Subquery
from rest_framework import serializers
from rest_framework.exceptions import NotFound

from corpactions.api import filters
from corpactions.api.serializers import CallOrPut, Figure, Instant, RowSerializer, TextOrNull, texts
from corpactions.api.viewsets import ListViewSet, RetrieveMixin
from corpactions.models import SeriesAdjustment, Signature, WindDown
from corpactions.queries.as_of import terms_on
from corpactions.queries.successors import lineage_of
from products.models import Product, Series
from products.vocabulary import Exercise, ProductStatus, ProductType, Style


class ProductSerializer(RowSerializer):
    code = serializers.CharField()
    type = serializers.ChoiceField(ProductType.choices())
    status = serializers.ChoiceField(ProductStatus.choices())
    underlying_isin = serializers.CharField(source="underlying__isin")
    underlying_name = serializers.CharField(source="underlying__name")
    market = serializers.CharField(source="underlying__market")
    product_isin = TextOrNull(source="isin")
    currency = serializers.CharField(help_text="Of strikes and prices. GBX is pence.")
    contract_size = Figure(4, help_text="Of newly listed series. Each series has its own.")
    strike_decimals = serializers.IntegerField()
    predecessor = TextOrNull(source="predecessor__code")
    successor = TextOrNull()
    winds_down = serializers.BooleanField(help_text="It gets no new expiries.")
    changed_at = Instant()
    exercise = serializers.ChoiceField(Exercise.choices(), help_text="Of an option.")
    settled_date = serializers.DateField(allow_null=True, help_text="When it ended at fair value.")


def _products() -> QuerySet[Any]:
    replaced = WindDown.objects.filter(product=OuterRef("id"), successor__isnull=False).order_by("-id")
    return Product.objects.annotate(successor=Subquery(replaced.values("successor_code")[:1]))


class ProductFilterSet(filters.FilterSet):
    isin = filters.IsinFilter("underlying__isin", "isin")
    product = filters.ProductFilter("code")
    status = filters.ChoiceFilter("status", ProductStatus, help_text="The product's status.")
    type = filters.ChoiceFilter("type", ProductType, help_text="The product's type.")
    changed_since = filters.ChangedSinceFilter("changed_at__gte", "underlying__changed_at__gte")


class ProductViewSet(RetrieveMixin, ListViewSet):
    """Every product."""

    serializer_class = ProductSerializer
    filterset_class = ProductFilterSet
    lookup_field, lookup_value_regex = "code", "[A-Za-z0-9]{1,12}"

    def get_queryset(self) -> QuerySet[Any]:
        return _products()

    def get_object(self) -> Any:
        self.kwargs["code"] = self.kwargs["code"].upper()
        return super().get_object()


class LineageViewSet(ListViewSet):
    """A product with all that it replaces and all that replace it."""

    queryset = Product.objects.none()
    serializer_class = ProductSerializer

    def get_queryset(self) -> QuerySet[Any]:
        if not Product.objects.filter(code=(code := self.kwargs["code"].upper())).exists():
            raise NotFound("There is no such product.")
        return _products().filter(code__in=lineage_of(code))


class SeriesSerializer(RowSerializer):
    product = serializers.CharField(source="product__code")
    expiry = serializers.DateField()
    call_put = CallOrPut()
    strike = Figure(2, source="strike_then", allow_null=True)
    version = serializers.IntegerField(source="version_then")
    contract_size = Figure(4, source="contract_size_then")
    style = serializers.ChoiceField(Style.choices())  # type: ignore[assignment]
    currency = serializers.CharField(source="product__currency")
    listed_date = serializers.DateField(allow_null=True)
    changed_at = Instant()
    dividends_paid = Figure(
        2, allow_null=True, help_text="So far in a dividend future's period, as of today."
    )


class SeriesFilterSet(filters.FilterSet):
    isin = filters.IsinFilter("product__underlying__isin")
    product = filters.ProductFilter("product__code")
    status = filters.ChoiceFilter("product__status", ProductStatus, help_text="The product's status.")
    expiry = filters.DateFilter("expiry", help_text="Expiring on this day.")
    expiry_from = filters.DateFilter("expiry__gte", help_text="Expiring on this day or later.")
    changed_since = filters.ChangedSinceFilter("changed_at__gte")
    as_of = filters.AsOfFilter()

    def filter_queryset(self, queryset: QuerySet[Any]) -> QuerySet[Any]:
        if day := self.form.cleaned_data.get("as_of"):
            queryset = queryset.filter(Q(listed_date=None) | Q(listed_date__lte=day))
        return super().filter_queryset(queryset).annotate(**terms_on(day))


class SeriesViewSet(RetrieveMixin, ListViewSet):
    """Every series. Its id stays the same through every adjustment."""

    queryset = Series.objects.all()
    serializer_class = SeriesSerializer
    filterset_class = SeriesFilterSet


def run_fields(path: str) -> dict[str, Any]:
    """Which run the ledger row at `path` belongs to."""
    return {
        "action": serializers.IntegerField(source=f"{path}adjustment__action"),
        "circular": serializers.CharField(source=f"{path}adjustment__circular__number"),
        "ex_date": serializers.DateField(
            source=f"{path}adjustment__effective_date",
            help_text="Or the day on which a reversal took effect.",
        ),
        "is_reversal": serializers.BooleanField(source=f"{path}adjustment__is_reversal"),
        "corrects_circular": serializers.CharField(
            source=f"{path}adjustment__corrects_circular",
            allow_null=True,
            help_text="On a row that a correction wrote: the circular that it corrects.",
        ),
    }


def change_fields(path: str) -> dict[str, Any]:
    """The old and new values of the ledger row at `path`."""
    fields: dict[str, Any] = {}
    for name, places in (("strike", 2), ("version", None), ("size", 4), ("price", 4)):
        for column in (f"old_{name}", f"new_{name}"):
            source: dict[str, Any] = {"source": path + column} if path else {}
            fields[column] = (
                serializers.IntegerField(**source)
                if places is None
                else Figure(places, allow_null=name != "size", **source)
            )
    return fields


def factor_fields(path: str) -> dict[str, Any]:
    result = f"{path}adjustment__determination__"
    return {
        "r_factor": Figure(8, source=f"{result}r_factor", allow_null=True),
        "rulebook": serializers.CharField(source=f"{result}rulebook"),
    }


class SeriesChangeSerializer(RowSerializer):
    def get_fields(self) -> dict[str, Any]:
        return {
            **super().get_fields(),
            **run_fields(""),
            **change_fields(""),
            **factor_fields(""),
            "equalisation": Figure(2, allow_null=True, help_text="What the long receives per contract."),
            "exact_equalisation": Figure(
                2,
                allow_null=True,
                help_text="The same before rounding. Null where it was rounded per contract.",
            ),
            "signed_by": texts(),
        }


class SeriesHistoryViewSet(ListViewSet):
    """Each change of a series' size, strike and price, with its circular and signers."""

    queryset = SeriesAdjustment.objects.none()
    serializer_class = SeriesChangeSerializer

    def get_queryset(self) -> QuerySet[Any]:
        if not Series.objects.filter(pk=self.kwargs["id"]).exists():
            raise NotFound("There is no such series.")
        signers = Signature.objects.filter(revision=OuterRef("adjustment__circular__revision")).order_by("id")
        changes = SeriesAdjustment.objects.filter(series=self.kwargs["id"])
        return changes.annotate(signed_by=ArraySubquery(signers.values("name")))

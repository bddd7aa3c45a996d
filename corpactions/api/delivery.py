"""What one exercised option contract delivers: whole shares, and cash for the fraction of a share."""

from typing import Any

from drf_spectacular.utils import OpenApiParameter, extend_schema
from rest_framework import serializers
from rest_framework.exceptions import NotFound
from rest_framework.request import Request
from rest_framework.response import Response

from corpactions.api.parameters import Parser
from corpactions.api.problems import Conflict
from corpactions.api.serializers import Figure
from corpactions.api.viewsets import StrictViewSet
from corpactions.calc.settlement import delivery
from products.currencies import paying_currency
from products.errors import Refusal
from products.figures import positive
from products.models import Series


class DeliverySerializer(serializers.Serializer[Any]):
    series_id = serializers.IntegerField()
    contract_size = Figure(4)
    shares = serializers.IntegerField(help_text="The holder receives them, or delivers them where negative.")
    strike_amount = Figure(
        2, help_text="For those shares. The holder receives it, or pays it where negative."
    )
    fraction = Figure(4, help_text="Of a share. It is paid, not delivered.")
    fraction_amount = Figure(
        2, help_text="Fraction × (share price − strike) for a call; the reverse for a put."
    )
    currency = serializers.CharField(help_text="Of both amounts. Contracts in pence pay in pounds.")


class DeliveryViewSet(StrictViewSet):
    """What the holder gets for exercising one contract of an option series, on its present terms."""

    problems = {"409": "The series is a future, or has been settled."}

    def get_parameter_parsers(self) -> dict[str, Parser]:
        return {"share_price": positive} | super().get_parameter_parsers()

    @extend_schema(
        operation_id="series_delivery",
        parameters=[
            OpenApiParameter("share_price", str, required=True, description="In the series' currency.")
        ],
        responses={200: DeliverySerializer},
    )
    def retrieve(self, request: Request, id: str) -> Response:
        if not (series := Series.objects.select_related("product").filter(pk=id).first()):
            raise NotFound("There is no such series.")
        if "share_price" not in self.parameters:
            raise Refusal("is missing: the fraction is paid at it", field="share_price")
        if series.strike is None or series.product.settled_date:
            raise Conflict("Only an option that has not been settled can be exercised.")
        currency = series.product.currency
        delivered = delivery(
            call_put=series.call_put,
            strike=series.strike,
            size=series.contract_size,
            share_price=self.parameters["share_price"],
            currency=currency,
        )
        about = {"series_id": series.pk, "contract_size": series.contract_size}
        answer = {**about, **delivered._asdict(), "currency": paying_currency(currency)}
        return Response(DeliverySerializer(answer).data)

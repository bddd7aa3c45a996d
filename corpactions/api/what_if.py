"""An announced action's effect on the caller's positions, at a price that the caller gives."""

from decimal import Decimal
from typing import IO, Any

from drf_spectacular.utils import OpenApiExample, extend_schema, extend_schema_field
from rest_framework import serializers
from rest_framework.exceptions import NotFound, ParseError
from rest_framework.parsers import BaseParser
from rest_framework.request import Request
from rest_framework.response import Response

from corpactions.api.access import caller_of
from corpactions.api.actions import OutcomeSerializer
from corpactions.api.contracts import change_fields
from corpactions.api.parameters import identifier
from corpactions.api.problems import Conflict
from corpactions.api.serializers import CallOrPut, Figure
from corpactions.api.viewsets import StrictViewSet
from corpactions.calc.fields import JSON, Fields
from corpactions.models import CorporateAction
from corpactions.models.actions import AWAITED
from corpactions.queries.plans import indicative_plan
from corpactions.queries.what_if import at_fair_values, effect_on_member
from products.errors import Refusal
from products.figures import not_negative, positive
from products.queries import clock

MAX_BODY_BYTES = 10_000


class ExactJsonParser(BaseParser):
    """A bare number keeps its digits."""

    media_type = "application/json"

    def parse(self, stream: IO[bytes], *args: Any, **kwargs: Any) -> Any:
        try:
            return JSON.decode(stream.read(MAX_BODY_BYTES).decode())
        except (ValueError, ArithmeticError, RecursionError):
            raise ParseError(f"The body is not JSON of at most {MAX_BODY_BYTES} bytes.") from None


@extend_schema_field({"type": "string", "format": "decimal", "pattern": r"^\d{1,12}(\.\d{1,12})?$"})
class Price(serializers.Field[Decimal, str, str, Any]):
    pass


class WhatIfRequestSerializer(serializers.Serializer[Any]):
    closing_price = Price(required=False, help_text="In the action's currency. Needed where R depends on it.")
    prices = serializers.DictField(
        child=Price(), required=False, help_text="Other prices and rates among the terms, by name."
    )
    fair_values = serializers.DictField(
        child=Price(),
        required=False,
        help_text="For a settlement, by series id. Any other series is taken at its published value or, "
        "before the result, at its intrinsic value; a future at the share price.",
    )


class WhatIfPositionSerializer(serializers.Serializer[Any]):
    member = serializers.CharField()
    account = serializers.CharField()
    series_id = serializers.IntegerField()
    product = serializers.CharField()
    expiry = serializers.DateField()
    call_put = CallOrPut()
    long = serializers.IntegerField()
    short = serializers.IntegerField()
    equalisation = Figure(2, allow_null=True, help_text="For the position, at the latest settlement price.")
    settlement = Figure(
        2, required=False, help_text="Only in a settlement, where the series has a fair value in `new_price`."
    )
    currency = serializers.CharField(help_text="Of the equalisation or the settlement.")

    def get_fields(self) -> dict[str, Any]:
        return super().get_fields() | change_fields("")


class WhatIfSerializer(serializers.Serializer[Any]):
    indicative = serializers.BooleanField(help_text="Always true: the confirmed closing price rules.")
    action = serializers.IntegerField()
    closing_price = Figure(2, allow_null=True)
    r_factor = Figure(8, allow_null=True, help_text="Null where the rights are worthless.")
    rulebook = serializers.CharField()
    outcomes = OutcomeSerializer(many=True)
    results = WhatIfPositionSerializer(many=True)


class WhatIfViewSet(StrictViewSet):
    """What the action would do to your positions. It changes nothing."""

    parser_classes = [ExactJsonParser]
    problems = {"409": "It has run or was withdrawn."}

    @extend_schema(
        operation_id="what_if",
        request=WhatIfRequestSerializer,
        responses={200: WhatIfSerializer},
        examples=[OpenApiExample("A closing price", {"closing_price": "320.00"}, request_only=True)],
    )
    def create(self, request: Request, id: str) -> Response:
        if not (action := CorporateAction.objects.public().filter(pk=id).first()):
            raise NotFound("There is no such action.")
        if action.status not in AWAITED:
            raise Conflict(f"The action is {action.get_status_display().lower()}: see adjustments/.")
        given = Fields(request.data)
        close = given.optional("closing_price", positive)
        values = given.optional("prices", lambda prices: _prices(action, prices), {})
        fair_values = given.optional("fair_values", _fair_values, {}) if action.is_settlement else {}
        given.done()
        if close is None and action.announcement.event.uses_close:
            raise Refusal("is missing: the R of this action depends on it", field="closing_price")
        plan = indicative_plan(action, close, values=values, today=clock.business_date(clock.now()))
        plan = at_fair_values(plan, fair_values) if fair_values else plan
        answer = {
            "indicative": True,
            "action": action.pk,
            "closing_price": close,
            "r_factor": plan.r_factor,
            "rulebook": plan.rulebook.name,
            "outcomes": [product.summary() for product in plan.products],
            "results": effect_on_member(plan, caller_of(request).member_id),
        }
        return Response(WhatIfSerializer(answer).data)


def _fair_values(values: object) -> dict[int, Decimal]:
    return {identifier(series): not_negative(value) for series, value in Fields(values).data.items()}


def _prices(action: CorporateAction, prices: object) -> dict[str, Decimal]:
    event = action.announcement.event
    terms = event.terms() if action.is_settlement else event.to_confirm()  # an offer may be raised
    given, names = Fields(prices), [term.name for term in terms]
    values = {name: value for name in names if (value := given.optional(name, positive))}
    given.done(unknown=f"is not among this action's market prices: {', '.join(names) or 'it has none'}")
    return values

"""The what-if of a settlement at fair value, for `exdate calc`."""

from decimal import Decimal
from typing import Any, NamedTuple

from corpactions.calc.fields import Fields, day, each, jsonable, one_of
from corpactions.calc.rulebooks import Rulebook
from corpactions.calc.settlement import owed_per_contract
from corpactions.calc.valuation import model
from corpactions.calc.valuation.inputs import Assumptions
from corpactions.calc.valuation.tree import HIGHEST_VOLATILITY
from products.errors import Refusal
from products.figures import not_negative, positive
from products.vocabulary import CallPut, Exercise, ProductType

MAX_YEARS = 15
LABELS = ("product", "series_id", "version", "style", "strike_decimals", "dividends_paid")


class _Series(NamedTuple):
    type: ProductType
    size: Decimal
    last_price: Decimal | None
    given_value: Decimal | None
    option: model.Option
    volatility: Decimal | None


def fair_values(
    series: object, share_price: Decimal, currency: str, given: Assumptions, rulebook: Rulebook
) -> dict[str, Any]:
    """Values the request's series, and returns the `series` and `warnings` of the result."""
    read = each(lambda data: _read(data, given), "series")(series)
    priced = {at: (s.option, s.volatility) for at, s in enumerate(read) if s.volatility}
    computed = model.option_values(list(priced.values()), share_price, given, rulebook)
    values = dict(zip(priced, computed, strict=True))
    results, warnings = [], []
    for at, one in enumerate(read):
        value = values.get(at) if one.given_value is None else one.given_value
        if value is None and one.type == ProductType.FUTURE:
            value = model.future_value(one.option.expiry, share_price, given, rulebook)
        if value is None:
            warnings.append(f"series[{at}]: a dividend future's value is not computed: give its fair_value")
        is_option = one.type == ProductType.OPTION
        owed = owed_per_contract(value, one.last_price, one.size, currency, is_option=is_option)
        results.append(
            {
                "fair_value": jsonable(value),
                "settlement": None if owed is None else f"{rulebook.cash(owed):f}",
            }
        )
    return {"series": results, "warnings": warnings}


def _read(data: object, given: Assumptions) -> _Series:
    fields = Fields(data)
    type_ = fields.required("type", one_of(ProductType))
    given_value = fields.optional("fair_value", not_negative)
    of_option = fields.required if type_ == ProductType.OPTION else fields.optional
    option = model.Option(
        expiry=fields.required("expiry", day),
        call_put=of_option("call_put", _call_put),
        strike=of_option("strike", positive),
        is_american=fields.optional("exercise", one_of(Exercise)) != Exercise.EUROPEAN,
    )
    volatility = (of_option if given_value is None else fields.optional)("volatility", _volatility)
    size, last = fields.required("contract_size", positive), fields.optional("settlement_price", not_negative)
    fields.done(ignore=LABELS)
    if type_ != ProductType.OPTION and (option.strike or volatility):
        raise Refusal("only an option has a strike or a volatility", field="strike")
    if not 0 < (option.expiry - given.date).days <= 366 * MAX_YEARS:
        cause = f"must be after the valuation date {given.date}, by {MAX_YEARS} years at most"
        raise Refusal(cause, field="expiry")
    return _Series(type_, size, last, given_value, option, volatility)


def _call_put(value: object) -> str:
    if (letter := str(value).strip().upper()) not in tuple(CallPut):
        raise Refusal(f"{str(value)[:40]!r} is not C or P")
    return letter


def _volatility(value: object) -> Decimal:
    if (volatility := positive(value)) > HIGHEST_VOLATILITY:
        raise Refusal(f"must be a fraction up to {HIGHEST_VOLATILITY:g}, such as 0.25 for 25%")
    return volatility

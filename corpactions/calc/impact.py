"""What a plan means in money, and what a person should know before signing it."""

from collections.abc import Iterator
from decimal import Decimal
from fractions import Fraction

from corpactions.calc.methods import Method
from corpactions.calc.plan import Plan, ProductPlan
from corpactions.calc.series import Terms, ex_price
from corpactions.calc.settlement import intrinsic_value
from corpactions.calc.units import unit_doubts
from products.currencies import units_per_payment
from products.figures import plain


def residual(plan: Plan, product: ProductPlan) -> Decimal:
    """The value that all long positions in a product gain through rounding, in the paying currency.

    Equalisation payments are counted in, so it should be near zero. A contract is valued at its settlement
    price or, where an option has none, at its intrinsic value.
    """
    currency = product.product.currency
    before = plan.close_in(currency)
    after = ex_price(before, plan.r_factor, plan.rulebook) if before and plan.r_factor else None
    total = Fraction(0)
    for series, change in product.changes:
        gain = _value(change.new, series.call_put, after) - _value(change.old, series.call_put, before)
        paid = plan.rulebook.equalisation_owed(change.unrounded_equalisation(currency) or Fraction(0))
        total += (gain / units_per_payment(currency) + paid) * series.long
    return plan.rulebook.cash(total)


def _value(terms: Terms, call_put: str, share_price: Decimal | None) -> Fraction:
    price = terms.price
    if price is None and terms.strike and share_price:
        price = intrinsic_value(call_put, terms.strike, share_price)
    return Fraction(price or 0) * Fraction(terms.size)


def warnings(plan: Plan) -> Iterator[str]:
    """Sentences for a preview: doubtful units, missing prices, colliding strikes and uneven positions."""
    if plan.close:
        yield from map(str, unit_doubts(plan.announcement.event, plan.announcement.currency, plan.close))
    yield from map(str, plan.missing_prices())
    for product in plan.products:
        code = product.product.code
        if plan.method is Method.RATIO and (strikes := product.collisions()):
            shared = ", ".join(plain(strike, product.product.strike_decimals) for strike in strikes[:10])
            yield f"{code}: rounded strikes collide at {shared}; only the series id tells those series apart"
        if uneven := sum(series.long != series.short for series, _ in product.changes):
            yield f"{code}: longs and shorts differ in {uneven} series, so payments will not net to zero"

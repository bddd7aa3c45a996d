"""The what-if behind `exdate calc`: one JSON request in, one JSON result out."""

import json
import re
from collections.abc import Iterator
from decimal import Decimal
from typing import Any, BinaryIO, NamedTuple

from corpactions.calc.events import event_kind, read_event
from corpactions.calc.fields import JSON, Fields, day, each, jsonable, one_of, whole_number
from corpactions.calc.methods import Method
from corpactions.calc.rulebooks import WHOLE_SHARES, Rulebook, rulebook_for
from corpactions.calc.series import Adjuster, Terms, adjusted_dividends
from corpactions.calc.units import unit_doubts
from corpactions.calc.valuation.inputs import Assumptions
from corpactions.calc.valuation.request import fair_values
from products.currencies import currency_code, default_strike_decimals
from products.errors import Fault, Faults, Refusal, located
from products.figures import not_negative, positive
from products.vocabulary import ProductType, Style

MAX_BYTES = 64 * 2**20
CONTENT = re.compile(r"\S")


class _Series(NamedTuple):
    type: ProductType
    style: Style
    strike_decimals: int | None
    terms: Terms
    dividends_paid: Decimal | None


def _read_series(data: object) -> _Series:
    fields = Fields(data)
    type_ = fields.required("type", one_of(ProductType))
    is_option = type_ == ProductType.OPTION
    terms = Terms(
        strike=(fields.required if is_option else fields.optional)("strike", positive),
        version=fields.optional("version", whole_number(0, 999), 0),
        size=fields.required("contract_size", positive),
        price=fields.optional("settlement_price", not_negative),
    )
    style = fields.optional("style", one_of(Style), Style.STANDARD)
    decimals = fields.optional("strike_decimals", whole_number(0, 4))
    paid = fields.optional("dividends_paid", not_negative)
    fields.done(ignore=("product", "expiry", "call_put", "series_id", "exercise"))
    if paid is not None and type_ != ProductType.DIVIDEND_FUTURE:
        raise Refusal("only a dividend future has it", field="dividends_paid")
    if not is_option and (terms.strike or style == Style.LEPO):
        raise Refusal("only an option has a strike or is a LEPO", field="strike")
    return _Series(type_, style, decimals, terms, paid)


def calculate(request: object) -> dict[str, Any]:
    """Answers one request with R and the new terms, or the fair values, of the series in it."""
    fields = Fields(request)
    kind = fields.required("kind", event_kind)
    rulebook = fields.required("ex_date", lambda value: rulebook_for(day(value)))
    currency = fields.required("currency", currency_code)
    close = fields.optional("cum_price", positive)
    if kind is not None and kind.settles:
        return _settle(fields, rulebook, currency, close)
    series = fields.optional("series", each(_read_series, "series"), ())
    fields.done(ignore=("terms", "id"))
    with located(field="terms"):
        event = read_event(fields.data["kind"], fields.data.get("terms"), currency)
    r_factor, converts = event.r_factor(close, rulebook), event.method is Method.CONVERSION
    if converts and not rulebook.equalises:
        raise Refusal(f"options have whole shares only from {WHOLE_SHARES.since}", field="ex_date")

    def result(one: _Series) -> dict[str, Any]:
        new, equalisation, exact = one.terms, None, None
        is_converted = converts and one.type == ProductType.OPTION and one.terms.size % 1
        if r_factor is not None and (event.rescales or is_converted):
            decimals = (
                default_strike_decimals(currency) if one.strike_decimals is None else one.strike_decimals
            )
            adjuster = Adjuster(rulebook, one.type, currency, decimals, r_factor, close, converts)
            change = adjuster.adjust(one.terms, one.style)
            new, equalisation = change.new, change.equalisation
            exact = change.exact_equalisation(currency, rulebook)
        paid = one.dividends_paid and adjusted_dividends(one.dividends_paid, r_factor or Decimal(1), rulebook)
        extras = {"exact_equalisation": exact, "dividends_paid": paid}
        return {
            "strike": jsonable(new.strike),
            "version": new.version,
            "contract_size": jsonable(new.size),
            "settlement_price": jsonable(new.price),
            "equalisation": jsonable(equalisation),
        } | {name: jsonable(value) for name, value in extras.items() if value is not None}

    return {
        "adjusted": r_factor is not None,
        "r_factor": jsonable(r_factor),
        "rulebook": rulebook.name,
        "series": list(each(result, "series")(series)),
        "warnings": [str(doubt) for doubt in unit_doubts(event, currency, close)] if close else [],
    }


def _settle(fields: Fields, rulebook: Rulebook, currency: str, close: Decimal | None) -> dict[str, Any]:
    given = fields.required("valuation", Assumptions.from_json)
    fields.done(ignore=("terms", "id", "series"))
    with located(field="terms"):
        event = read_event(fields.data["kind"], fields.data.get("terms"), currency)
    with located(field="series"):
        result = fair_values(
            fields.data.get("series") or (), event.settlement_basis(), currency, given, rulebook
        )
    result["warnings"] += [str(doubt) for doubt in unit_doubts(event, currency, close)] if close else []
    return {"adjusted": False, "settled": True, "r_factor": None, "rulebook": rulebook.name, **result}


def calculate_all(stream: BinaryIO) -> list[dict[str, Any]]:
    """Answers each request in a file. One fault refuses them all, so result n always answers request n."""
    results, faults = [], Faults()
    for line, request in _requests(stream.read(MAX_BYTES + 1)):
        with faults.caught(), located(line=line):
            results.append(calculate(request))
    faults.refuse()
    if not results:
        raise Refusal("holds no request")
    return results


def _requests(data: bytes) -> Iterator[tuple[int, object]]:
    """Each JSON value in the file, with the line on which it begins."""
    if len(data) > MAX_BYTES:
        raise Refusal(f"is larger than {MAX_BYTES // 2**20} MB")
    try:
        text = re.sub("\r\n?", "\n", data.decode(json.detect_encoding(data)))
    except UnicodeDecodeError:
        raise Refusal("is not JSON in UTF-8 or UTF-16") from None
    line, counted, end = 1, 0, 0
    while start := CONTENT.search(text, end):
        line, counted = line + text.count("\n", counted, start.start()), start.start()
        try:
            with located(line=line):
                request, end = JSON.raw_decode(text, counted)
        except json.JSONDecodeError as error:
            raise Refusal(Fault(f"is not JSON: {error.msg}", line=error.lineno)) from None
        except (RecursionError, ArithmeticError):
            raise Refusal(Fault("is nested too deeply, or holds a number out of range", line=line)) from None
        yield line, request

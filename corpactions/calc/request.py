"""The what-if behind `exdate calc`: one JSON request in, one JSON result out."""

import json
import re
from collections.abc import Iterator
from decimal import Decimal
from typing import Any, BinaryIO, NamedTuple

from corpactions.calc.events import event_kind, read_event
from corpactions.calc.fields import JSON, Fields, day, each, one_of, whole_number
from corpactions.calc.rulebooks import rulebook_for
from corpactions.calc.series import Adjuster, Terms
from corpactions.calc.units import unit_doubts
from products.currencies import currency_code, default_strike_decimals
from products.errors import Fault, Faults, Refusal, located
from products.figures import not_negative, positive
from products.vocabulary import ProductType, Style

MOST_BYTES = 64 * 2**20
CONTENT = re.compile(r"\S")


class _Series(NamedTuple):
    type: ProductType
    style: Style
    strike_decimals: int | None
    terms: Terms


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
    fields.done(ignore=("product", "expiry", "call_put", "series_id"))
    if not is_option and (terms.strike or style == Style.LEPO):
        raise Refusal("only an option has a strike or is a LEPO", field="strike")
    return _Series(type_, style, decimals, terms)


def _text(figure: Decimal | None) -> str | None:
    return None if figure is None else f"{figure:f}"


def calculate(request: object) -> dict[str, Any]:
    fields = Fields(request)
    fields.required("kind", event_kind)
    rulebook = fields.required("ex_date", lambda value: rulebook_for(day(value)))
    currency = fields.required("currency", currency_code)
    close = fields.optional("cum_price", positive)
    series = fields.optional("series", each(_read_series, "series"), ())
    fields.done(ignore=("terms", "id"))
    with located(field="terms"):
        event = read_event(fields.data["kind"], fields.data.get("terms"), currency)
    r_factor = event.r_factor(close, rulebook)

    def result(one: _Series) -> dict[str, Any]:
        new, equalisation, exact = one.terms, None, None
        if r_factor is not None and event.rescales:
            decimals = (
                default_strike_decimals(currency) if one.strike_decimals is None else one.strike_decimals
            )
            adjuster = Adjuster(rulebook, one.type, currency, decimals, r_factor, close)
            change = adjuster.adjust(one.terms, one.style)
            new, equalisation = change.new, change.equalisation
            exact = change.exact_equalisation(currency, rulebook)
        return {
            "strike": _text(new.strike),
            "version": new.version,
            "contract_size": _text(new.size),
            "settlement_price": _text(new.price),
            "equalisation": _text(equalisation),
        } | ({} if exact is None else {"exact_equalisation": _text(exact)})

    return {
        "adjusted": r_factor is not None,
        "r_factor": _text(r_factor),
        "rulebook": rulebook.name,
        "series": list(each(result, "series")(series)),
        "warnings": [str(doubt) for doubt in unit_doubts(event, currency, close)] if close else [],
    }


def calculate_all(stream: BinaryIO) -> list[dict[str, Any]]:
    """Every result or none, so that line n of the output always answers request n."""
    results, faults = [], Faults()
    for line, request in _requests(stream.read(MOST_BYTES + 1)):
        with faults.caught(), located(line=line):
            results.append(calculate(request))
    faults.refuse()
    if not results:
        raise Refusal("holds no request")
    return results


def _requests(data: bytes) -> Iterator[tuple[int, object]]:
    if len(data) > MOST_BYTES:
        raise Refusal(f"is larger than {MOST_BYTES // 2**20} MB")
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

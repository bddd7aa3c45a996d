"""The procedure that a circular announces, derived from the event's method and the ex date's rulebook."""

from collections.abc import Callable, Iterator

from corpactions.calc import wording
from corpactions.calc.announcement import Announcement
from corpactions.calc.events import Effect
from corpactions.calc.methods import Method
from corpactions.calc.strikes import EITHER_SIDE
from corpactions.documents import settlement
from corpactions.documents.blocks import Block, Pen, formula, paragraph
from corpactions.documents.edition import FUTURES, Edition
from corpactions.documents.phrases import adjustment as say
from corpactions.documents.phrases import listing
from products.currencies import PENCE, POUNDS, convertible
from products.vocabulary import ProductType


def sections(edition: Edition, pen: Pen) -> Iterator[Block]:
    """A section that does not apply has no blocks."""
    for part in PROCEDURES[edition.announcement.event.method]:
        yield from part(edition, pen)


def _by_ratio(edition: Edition, pen: Pen) -> Iterator[Block]:
    yield pen.section(say.R_FACTOR, _r_factor(edition, pen))
    yield pen.section(say.FUTURES, _futures(edition, pen))
    yield pen.section(say.OPTIONS, _options(edition, pen))


def _to_whole_shares(edition: Edition, pen: Pen) -> Iterator[Block]:
    options = edition.products_of(ProductType.OPTION) or list(edition.announcement.products)
    yield pen.section(
        say.OPTIONS, [paragraph(pen(say.CONVERTED, products=options)), *_equalisation(edition, pen)]
    )


def _on_same_terms(edition: Edition, pen: Pen) -> Iterator[Block]:
    yield pen.section(say.CONTRACT_TERMS, [paragraph(pen(say.SAME_TERMS))])


def _living_on(edition: Edition, pen: Pen) -> Iterator[Block]:
    """What every method says whose contracts go on trading."""
    action = edition.announcement
    yield pen.section(say.BASKETS, _baskets(edition, pen))
    yield pen.section(say.ORDERS, [paragraph(pen(say.ORDERS_DELETED, date=edition.book_day))])
    yield pen.section(listing.UNDERLYING, [paragraph(*_underlying(edition, pen))])
    yield pen.section(listing.LISTING, _listing(action, pen))
    yield pen.section(say.CONDITIONS, map(paragraph, _conditions(edition, pen)))


def _close(edition: Edition, pen: Pen) -> str:
    action, places = edition.announcement, edition.rulebook.share_price_places
    close = pen(say.CLOSE, date=edition.last_cum_day, currency=action.currency)
    return f"{close} {pen(say.PRICE_LEFT, places=places)}" if (action.sequence or 1) > 1 else close


def _sizes(places: int, pen: Pen) -> str:
    return pen(say.SIZE_PLACES, places=places) if places else pen(say.WHOLE_SIZES)


def _r_factor(edition: Edition, pen: Pen) -> Iterator[Block]:
    action, rulebook = edition.announcement, edition.rulebook
    event = action.event
    yield paragraph(pen(say.PRINCIPLE, places=rulebook.r_places))
    line = wording.formula(event, language=pen.language)
    if not event.uses_close and not event.to_confirm() and (known := event.r_factor(None, rulebook)):
        line += f" = {wording.number(known, pen.language)}"
    yield formula(line)
    result_date = max(action.last_cum_date, action.book_date) if action.ex_date else edition.last_cum_day
    yield paragraph(_close(edition, pen) if event.uses_close else "", pen(say.RESULT, date=result_date))


def _futures(edition: Edition, pen: Pen) -> Iterator[Block]:
    if not (products := edition.products_of(*FUTURES)):
        return
    action = edition.announcement
    rulebook = edition.rulebook
    places = zip(FUTURES, (rulebook.price_places, rulebook.dividend_price_places), strict=True)
    prices = [
        pen(say.PRICE_PLACES, products=codes, places=count)
        for type_, count in places
        if (codes := edition.products_of(type_))
    ]
    yield paragraph(pen(say.FUTURES_ADJUSTED, products=products))
    yield formula(pen(say.NEW_SIZE), pen(say.NEW_PRICE))
    yield paragraph(_sizes(rulebook.future_size_places, pen), *prices)
    if dividend_futures := edition.products_of(ProductType.DIVIDEND_FUTURE):
        yield paragraph(pen(say.DIVIDENDS_PAID, products=dividend_futures))
    yield paragraph(pen(say.MARGIN), pen(say.IN_POUNDS) if action.currency == PENCE else "")


def _options(edition: Edition, pen: Pen) -> Iterator[Block]:
    if not (products := edition.products_of(ProductType.OPTION)):
        return
    action = edition.announcement
    rulebook = edition.rulebook
    yield paragraph(pen(say.OPTIONS_ADJUSTED, products=products))
    yield formula(pen(say.NEW_STRIKE), pen(say.NEW_SIZE))
    strikes = pen(say.STRIKE_PLACES, places=rulebook.flexible_strike_places)
    yield paragraph(_sizes(rulebook.option_size_places, pen), strikes)
    if rulebook.equalises:
        yield from _equalisation(edition, pen)
    yield paragraph(pen(say.LEPO, places=rulebook.share_price_places))
    yield formula(pen(say.LEPO_FACTOR))
    close = "" if action.event.uses_close else _close(edition, pen)
    yield paragraph(close, pen(say.NEW_SERIES, count=EITHER_SIDE))
    quoted_in = {code: edition.currencies.get(code, action.currency) for code in products}
    if foreign := [code for code in products if not convertible(quoted_in[code], action.currency)]:
        yield paragraph(pen(say.OTHER_CURRENCY, products=foreign, date=edition.last_cum_day))


def _equalisation(edition: Edition, pen: Pen) -> Iterator[Block]:
    yield paragraph(pen(say.EQUALISATION, places=edition.rulebook.cash_places))
    unit = f" / 100, in {POUNDS}" if edition.announcement.currency == PENCE else ""
    yield formula(pen(say.PAYMENT) + unit)


def _baskets(edition: Edition, pen: Pen) -> Iterator[Block]:
    action = edition.announcement
    if action.event.changes_value and (codes := [c for c in action.products if c in edition.on_baskets]):
        effect = say.BASKET_EFFECTS[action.event.effect]
        yield paragraph(
            pen(say.ON_BASKET, products=codes), pen(effect, places=edition.rulebook.basket_places)
        )


def _underlying(edition: Edition, pen: Pen) -> Iterator[str]:
    action = edition.announcement
    sentence = {
        Effect.STAYS: listing.ISIN_CHANGES if action.new_isin else listing.ISIN_STAYS,
        Effect.REPLACED: listing.REPLACED,
        Effect.BASKET: listing.BASKET,
    }[action.event.effect]
    yield pen(
        sentence,
        isin=action.isin,
        new_isin=action.new_isin,
        new=f" (ISIN {action.new_isin})" if action.new_isin else "",
        distributed_isin=action.distributed_isin,
    )
    if action.new_name:
        yield pen(listing.NAME_CHANGES, name=pen.inert(action.new_name))
    if action.new_isin and edition.products_of(ProductType.OPTION):
        yield pen(listing.OPTION_ISIN)
    if action.new_isin and edition.products_of(*FUTURES):
        yield pen(listing.FUTURE_ISIN)


def _listing(action: Announcement, pen: Pen) -> Iterator[Block]:
    if sizes := sorted(action.standard_sizes.items()):
        yield paragraph(*(pen(listing.STANDARD_SIZE, code=code, size=size) for code, size in sizes))
    if codes := sorted(action.new_codes.items()):
        yield paragraph(
            *(pen(listing.NEW_CODE, old=old, code=code) for old, code in codes), pen(listing.SAME_SERIES)
        )
    for new in action.successors:
        yield paragraph(
            pen(listing.SUCCESSOR, old=new.replaces, code=new.code, size=new.contract_size),
            pen(listing.FIRST_DAY if new.trading_from else listing.FIRST_DAY_FOLLOWS, date=new.trading_from),
        )
    if action.successors:
        yield paragraph(pen(listing.HANDOVER))
    if action.wind_down:
        yield paragraph(pen(listing.WIND_DOWN, products=list(action.wind_down)))


def _conditions(edition: Edition, pen: Pen) -> Iterator[str]:
    action = edition.announcement
    if (price := action.event.worthless_up_to()) is not None:
        yield pen(say.WORTHLESS, currency=action.currency, price=price)
    renamed = action.event.effect is Effect.STAYS and (action.new_isin or action.new_name)
    if action.book_date != action.last_cum_date:
        yield pen(say.BOOK_DAY, date=action.book_date)
    yield pen(say.NO_OPEN_INTEREST, date=edition.book_day) + (f" {pen(say.IN_ANY_CASE)}" if renamed else "")
    for term in action.event.to_confirm():
        yield pen(say.INDICATIVE, label=term.label, date=edition.last_cum_day)
    if action.sequence:
        yield pen(say.SEQUENCE, sequence=action.sequence)
    yield pen(say.DELAY)


PROCEDURES: dict[Method, tuple[Callable[[Edition, Pen], Iterator[Block]], ...]] = {
    Method.RATIO: (_by_ratio, _living_on),
    Method.CONVERSION: (_to_whole_shares, _living_on),
    Method.BASKET: (_on_same_terms, _living_on),
    Method.IDENTITY: (_on_same_terms, _living_on),
    Method.SETTLEMENT: (settlement.sections,),
}

"""The procedure that a circular announces, derived from the event's method and the ex date's rulebook."""

from collections.abc import Callable, Iterator

from corpactions.calc import wording
from corpactions.calc.announcement import Announcement
from corpactions.calc.events import Effect
from corpactions.calc.methods import Method
from corpactions.calc.strikes import EITHER_SIDE
from corpactions.documents import settlement
from corpactions.documents.blocks import Block, Translator, formula, paragraph
from corpactions.documents.edition import FUTURES, Edition
from corpactions.documents.phrases import adjustment as say
from corpactions.documents.phrases import listing
from products.currencies import PENCE, POUNDS, convertible
from products.vocabulary import ProductType


def sections(edition: Edition, translator: Translator) -> Iterator[Block]:
    """A section that does not apply has no blocks."""
    for part in PROCEDURES[edition.announcement.event.method]:
        yield from part(edition, translator)


def _by_ratio(edition: Edition, translator: Translator) -> Iterator[Block]:
    yield translator.section(say.R_FACTOR, _r_factor(edition, translator))
    yield translator.section(say.FUTURES, _futures(edition, translator))
    yield translator.section(say.OPTIONS, _options(edition, translator))


def _to_whole_shares(edition: Edition, translator: Translator) -> Iterator[Block]:
    options = edition.products_of(ProductType.OPTION) or list(edition.announcement.products)
    yield translator.section(
        say.OPTIONS,
        [paragraph(translator(say.CONVERTED, products=options)), *_equalisation(edition, translator)],
    )


def _on_same_terms(edition: Edition, translator: Translator) -> Iterator[Block]:
    yield translator.section(say.CONTRACT_TERMS, [paragraph(translator(say.SAME_TERMS))])


def _common_sections(edition: Edition, translator: Translator) -> Iterator[Block]:
    """What every method says whose contracts go on trading."""
    action = edition.announcement
    yield translator.section(say.BASKETS, _baskets(edition, translator))
    yield translator.section(say.ORDERS, [paragraph(translator(say.ORDERS_DELETED, date=edition.book_day))])
    yield translator.section(listing.UNDERLYING, [paragraph(*_underlying(edition, translator))])
    yield translator.section(listing.LISTING, _listing(action, translator))
    yield translator.section(say.CONDITIONS, map(paragraph, _conditions(edition, translator)))


def _close(edition: Edition, translator: Translator) -> str:
    action, places = edition.announcement, edition.rulebook.share_price_places
    close = translator(say.CLOSE, date=edition.last_cum_day, currency=action.currency)
    return f"{close} {translator(say.PRICE_LEFT, places=places)}" if (action.sequence or 1) > 1 else close


def _sizes(places: int, translator: Translator) -> str:
    return translator(say.SIZE_PLACES, places=places) if places else translator(say.WHOLE_SIZES)


def _r_factor(edition: Edition, translator: Translator) -> Iterator[Block]:
    action, rulebook = edition.announcement, edition.rulebook
    event = action.event
    yield paragraph(translator(say.PRINCIPLE, places=rulebook.r_places))
    line = wording.formula(event, language=translator.language)
    if not event.uses_close and not event.to_confirm() and (known := event.r_factor(None, rulebook)):
        line += f" = {wording.number(known, translator.language)}"
    yield formula(line)
    result_date = max(action.last_cum_date, action.book_date) if action.ex_date else edition.last_cum_day
    yield paragraph(
        _close(edition, translator) if event.uses_close else "", translator(say.RESULT, date=result_date)
    )


def _futures(edition: Edition, translator: Translator) -> Iterator[Block]:
    if not (products := edition.products_of(*FUTURES)):
        return
    action = edition.announcement
    rulebook = edition.rulebook
    places = zip(FUTURES, (rulebook.price_places, rulebook.dividend_price_places), strict=True)
    prices = [
        translator(say.PRICE_PLACES, products=codes, places=count)
        for type_, count in places
        if (codes := edition.products_of(type_))
    ]
    yield paragraph(translator(say.FUTURES_ADJUSTED, products=products))
    yield formula(translator(say.NEW_SIZE), translator(say.NEW_PRICE))
    yield paragraph(_sizes(rulebook.future_size_places, translator), *prices)
    if dividend_futures := edition.products_of(ProductType.DIVIDEND_FUTURE):
        yield paragraph(translator(say.DIVIDENDS_PAID, products=dividend_futures))
    yield paragraph(translator(say.MARGIN), translator(say.IN_POUNDS) if action.currency == PENCE else "")


def _options(edition: Edition, translator: Translator) -> Iterator[Block]:
    if not (products := edition.products_of(ProductType.OPTION)):
        return
    action = edition.announcement
    rulebook = edition.rulebook
    yield paragraph(translator(say.OPTIONS_ADJUSTED, products=products))
    yield formula(translator(say.NEW_STRIKE), translator(say.NEW_SIZE))
    strikes = translator(say.STRIKE_PLACES, places=rulebook.flexible_strike_places)
    yield paragraph(_sizes(rulebook.option_size_places, translator), strikes)
    if rulebook.equalises:
        yield from _equalisation(edition, translator)
    yield paragraph(translator(say.LEPO, places=rulebook.share_price_places))
    yield formula(translator(say.LEPO_FACTOR))
    close = "" if action.event.uses_close else _close(edition, translator)
    yield paragraph(close, translator(say.NEW_SERIES, count=EITHER_SIDE))
    quoted_in = {code: edition.currencies.get(code, action.currency) for code in products}
    if foreign := [code for code in products if not convertible(quoted_in[code], action.currency)]:
        yield paragraph(translator(say.OTHER_CURRENCY, products=foreign, date=edition.last_cum_day))


def _equalisation(edition: Edition, translator: Translator) -> Iterator[Block]:
    yield paragraph(translator(say.EQUALISATION, places=edition.rulebook.cash_places))
    unit = f" / 100, in {POUNDS}" if edition.announcement.currency == PENCE else ""
    yield formula(translator(say.PAYMENT) + unit)


def _baskets(edition: Edition, translator: Translator) -> Iterator[Block]:
    action = edition.announcement
    if action.event.changes_value and (codes := [c for c in action.products if c in edition.on_baskets]):
        effect = say.BASKET_EFFECTS[action.event.effect]
        yield paragraph(
            translator(say.ON_BASKET, products=codes),
            translator(effect, places=edition.rulebook.basket_places),
        )


def _underlying(edition: Edition, translator: Translator) -> Iterator[str]:
    action = edition.announcement
    sentence = {
        Effect.STAYS: listing.ISIN_CHANGES if action.new_isin else listing.ISIN_STAYS,
        Effect.REPLACED: listing.REPLACED,
        Effect.BASKET: listing.BASKET,
    }[action.event.effect]
    yield translator(
        sentence,
        isin=action.isin,
        new_isin=action.new_isin,
        new=f" (ISIN {action.new_isin})" if action.new_isin else "",
        distributed_isin=action.distributed_isin,
    )
    if action.new_name:
        yield translator(listing.NAME_CHANGES, name=translator.inert(action.new_name))
    if action.new_isin and edition.products_of(ProductType.OPTION):
        yield translator(listing.OPTION_ISIN)
    if action.new_isin and edition.products_of(*FUTURES):
        yield translator(listing.FUTURE_ISIN)


def _listing(action: Announcement, translator: Translator) -> Iterator[Block]:
    if sizes := sorted(action.standard_sizes.items()):
        yield paragraph(*(translator(listing.STANDARD_SIZE, code=code, size=size) for code, size in sizes))
    if codes := sorted(action.new_codes.items()):
        yield paragraph(
            *(translator(listing.NEW_CODE, old=old, code=code) for old, code in codes),
            translator(listing.SAME_SERIES),
        )
    for new in action.successors:
        yield paragraph(
            translator(listing.SUCCESSOR, old=new.replaces, code=new.code, size=new.contract_size),
            translator(
                listing.FIRST_DAY if new.trading_from else listing.FIRST_DAY_FOLLOWS, date=new.trading_from
            ),
        )
    if action.successors:
        yield paragraph(translator(listing.HANDOVER))
    if action.wind_down:
        yield paragraph(translator(listing.WIND_DOWN, products=list(action.wind_down)))


def _conditions(edition: Edition, translator: Translator) -> Iterator[str]:
    action = edition.announcement
    if (price := action.event.worthless_up_to()) is not None:
        yield translator(say.WORTHLESS, currency=action.currency, price=price)
    renamed = action.event.effect is Effect.STAYS and (action.new_isin or action.new_name)
    if action.book_date != action.last_cum_date:
        yield translator(say.BOOK_DAY, date=action.book_date)
    yield translator(say.NO_OPEN_INTEREST, date=edition.book_day) + (
        f" {translator(say.IN_ANY_CASE)}" if renamed else ""
    )
    for term in action.event.to_confirm():
        yield translator(say.INDICATIVE, label=term.label, date=edition.last_cum_day)
    if action.sequence:
        yield translator(say.SEQUENCE, sequence=action.sequence)
    yield translator(say.DELAY)


PROCEDURES: dict[Method, tuple[Callable[[Edition, Translator], Iterator[Block]], ...]] = {
    Method.RATIO: (_by_ratio, _common_sections),
    Method.CONVERSION: (_to_whole_shares, _common_sections),
    Method.BASKET: (_on_same_terms, _common_sections),
    Method.IDENTITY: (_on_same_terms, _common_sections),
    Method.SETTLEMENT: (settlement.sections,),
}

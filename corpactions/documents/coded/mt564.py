"""The text block of an MT564. The headers are for whoever puts it on the SWIFT network."""

import re
import textwrap
import unicodedata
from collections.abc import Iterable, Iterator
from decimal import Decimal

from corpactions.documents.coded import narrative
from corpactions.documents.coded.layout import (
    Amount,
    Layout,
    Movement,
    Notification,
    Option,
    Security,
    digits,
    layout_of,
)

WIDTH, LINES_A_FIELD = 35, 10
# Outside SWIFT's character set X, or the start of what looks like a tag.
FORBIDDEN = r"[^A-Za-z0-9/?:().,'+ -]|:(?=[0-9]{2}[A-Z]:)"


def to_mt564(notification: Notification) -> str:
    terms, layout = notification.terms, layout_of(notification.terms)
    options = () if notification.function == "WITH" else layout.options
    fields = [
        *_sequence("GENL", _general(notification, layout)),
        *_sequence(
            "USECU",
            [_security(Security(terms.isin, terms.company)), *_sequence("ACCTINFO", [":97C::SAFE//GENR"])],
        ),
        *_sequence("CADETL", _details(notification, layout)),
        *(line for n, option in enumerate(options, 1) for line in _sequence("CAOPTN", _option(n, option))),
        *_sequence("ADDINFO", _narrative(notification)),
    ]
    return "\r\n".join(["{4:", *fields, "-}"])


def _sequence(name: str, fields: Iterable[str]) -> list[str]:
    return [f":16R:{name}", *fields, f":16S:{name}"]


def _general(notification: Notification, layout: Layout) -> Iterator[str]:
    yield ":28E:1/ONLY"
    yield f":20C::CORP//{notification.event_reference}"
    yield f":20C::SEME//{notification.reference}"
    yield f":23G:{notification.function}"
    yield f":22F::CAEV//{layout.event}"
    yield f":22F::CAMV//{layout.participation}"
    yield f":98A::PREP//{notification.date:%Y%m%d}"
    confirmed, unconfirmed = ("COMP", "COMU") if notification.is_complete else ("PREC", "PREU")
    yield f":25D::PROC//{confirmed if notification.is_confirmed else unconfirmed}"
    if notification.previous_reference:
        yield from _sequence("LINK", [":13A::LINK//564", f":20C::PREV//{notification.previous_reference}"])


def _details(notification: Notification, layout: Layout) -> Iterator[str]:
    terms = notification.terms
    yield f":98A::XDTE//{terms.ex_date:%Y%m%d}" if terms.ex_date else ":98B::XDTE//UKWN"
    for qualifier, code in layout.indicators.items():
        yield f":22F::{qualifier}//{code}"
    if layout.event == "CHAN" and terms.new_name:
        yield f":70E::NAME//{_name(terms.new_name)}"


def _option(number: int, option: Option) -> Iterator[str]:
    yield f":13A::CAON//{number:03}"
    yield f":22F::CAOP//{option.code}"
    yield f":17B::DFLT//{'Y' if option.is_default else 'N'}"
    for movement in option.movements:
        yield from _sequence("SECMOVE" if movement.security else "CASHMOVE", _movement(movement))


def _movement(movement: Movement) -> Iterator[str]:
    amounts = [_amount(movement.amount)] if movement.amount else []
    payment_date = ":98B::PAYD//UKWN"  # the issuer's business, of which an exchange knows nothing
    yield f":22H::CRDB//{'CRED' if movement.is_credit else 'DEBT'}"
    if not movement.security:
        yield from (payment_date, *amounts)
        return
    yield from (_security(movement.security), *amounts)
    if ratio := movement.ratio:
        yield f":92D::{ratio.qualifier}//{_figure(ratio.new)}/{_figure(ratio.old)}"
    yield payment_date


def _amount(amount: Amount) -> str:
    money = amount.currency + _figure(amount.figure)
    return f":92F::GRSS//{money}" if amount.qualifier == "GRSS" else f":90B::{amount.qualifier}//ACTU/{money}"


def _figure(figure: Decimal) -> str:
    whole, _, decimals = digits(figure).partition(".")
    return f"{whole},{decimals}"


def _security(security: Security) -> str:
    return ":35B:" + (f"ISIN {security.isin}\r\n" if security.isin else "") + _name(security.name)


def _name(name: str) -> str:
    """As near as the character set allows. The narrative has it to the letter."""
    letters = unicodedata.normalize("NFKD", name.replace("ß", "ss").replace("&", "+"))
    plain = re.sub(r"[^A-Za-z0-9().,'+ -]", ".", "".join(c for c in letters if not unicodedata.combining(c)))
    lines = textwrap.wrap(" ".join(plain.split()), WIDTH)[:4]
    return "\r\n".join(re.sub("^-", ".", line) for line in lines) or "."


def _narrative(notification: Notification) -> Iterator[str]:
    for statement in narrative.statements(notification):
        lines = narrative.lines_of(statement, width=WIDTH, forbidden=FORBIDDEN)
        for start in range(0, len(lines), LINES_A_FIELD):
            yield ":70E::ADTX//" + "\r\n".join(lines[start : start + LINES_A_FIELD])

"""Composes a circular as plain JSON data, from which the page and the PDF are both drawn."""

from collections.abc import Iterator
from typing import Any

from corpactions.calc import wording
from corpactions.calc.announcement import Announcement
from corpactions.calc.events import Text
from corpactions.calc.methods import Method
from corpactions.calc.purposes import Purpose
from corpactions.documents import correction, labels, procedure, reversal
from corpactions.documents.blocks import Block, Pen, paragraph, table
from corpactions.documents.edition import Edition
from corpactions.documents.phrases import general as say
from corpactions.documents.phrases import settlement
from corpactions.documents.rows import Row, action_rows, changes, header_rows, particulars, row

__all__ = ["Edition", "changes", "compose", "particulars"]


def compose(edition: Edition, language: str) -> dict[str, Any]:
    pen = Pen(language)
    name = f"{pen(labels.CIRCULAR)} {edition.number or pen(labels.DRAFT)}"
    sections = [section for section in _sections(edition, pen) if section["blocks"]]
    return {
        "language": language,
        "exchange": pen.inert(edition.exchange),
        "name": name,
        "date": edition.date.isoformat(),
        "high_priority": pen(say.HIGH_PRIORITY) if edition.announcement.high_priority else "",
        "header": pen.rows(_header(edition, pen)),
        "title": _title(edition, pen),
        "summary_heading": pen(say.SUMMARY),
        "summary": _summary(edition, pen),
        "sections": sections,
        "closing": pen.inert(_place_and_date(edition, pen)),
        "signatures": list(_signatures(edition, pen)),
        "footer": pen(labels.PAGE, name=name, page="{page}", pages="{pages}"),
    }


def _place_and_date(edition: Edition, pen: Pen) -> str:
    return pen(say.PLACE_AND_DATE, city=edition.city, date=edition.date)


def _header(edition: Edition, pen: Pen) -> Iterator[Row]:
    language = pen.language
    yield row("date", _place_and_date(edition, pen), language)
    yield row("recipients", say.RECIPIENTS, language)
    yield row("purpose", labels.PURPOSES[Purpose(edition.purpose)], language)
    if edition.refers_to:
        yield row("amends", edition.refers_to, language)
    yield from header_rows(edition.announcement, language)
    yield row("contact", pen(say.CONTACT, contact=edition.contact), language)


def _title(edition: Edition, pen: Pen) -> str:
    title = f"{edition.announcement.company}: {pen(edition.announcement.event.title)}"
    purpose = Purpose(edition.purpose)
    return title if purpose is Purpose.ANNOUNCE else f"{title} – {pen(labels.PURPOSES[purpose])}"


def _summary(edition: Edition, pen: Pen) -> str:
    action = edition.announcement
    return pen(
        _withdrawal(action)
        if edition.purpose == Purpose.WITHDRAW
        else say.SUMMARIES[Purpose(edition.purpose)],
        company=action.company,
        terms=wording.sentence(action.event, action.currency, pen.language),
        consequence=pen(_consequence(action), products=list(action.products)),
        products=list(action.products),
        ex_date=action.ex_date,
        when=pen(say.EX_DATE if action.ex_date else say.DATES_FOLLOW, date=action.ex_date),
        first=f"{pen(say.THE_CIRCULAR)} {edition.refers_to}" if edition.refers_to else say.THE_ANNOUNCEMENT,
        effective=pen(say.EFFECTIVE, date=edition.effective_date) if edition.effective_date else "",
    )


def _consequence(action: Announcement) -> Text:
    if action.event.method is Method.SETTLEMENT:
        return settlement.WILL_SETTLE_IF if action.conditional else settlement.WILL_SETTLE
    return say.WILL_ADJUST if action.event.worthless_up_to() is None else say.ONLY_IF_WORTH


def _withdrawal(action: Announcement) -> Text:
    if action.event.method is Method.SETTLEMENT:
        return settlement.WITHDRAWAL
    return say.SUMMARIES[Purpose.WITHDRAW] if action.ex_date else say.WITHDRAWAL_UNDATED


def _sections(edition: Edition, pen: Pen) -> Iterator[Block]:
    lines = [" ".join(line.split()) for line in edition.reason.splitlines() if line.strip()]
    if edition.purpose != Purpose.ANNOUNCE:
        yield pen.section(say.REASON, map(paragraph, lines))
    changed = changes(edition.previous, edition.announcement, pen.language) if edition.previous else []
    if changed or (edition.purpose == Purpose.AMEND and edition.previous):
        head = [pen(text) for text in say.CHANGES_HEAD]
        yield pen.section(say.CHANGES, [table(head, changed) if changed else paragraph(pen(say.NO_CHANGES))])
    yield pen.section(labels.PARTICULARS, [{"type": "rows", "rows": pen.rows(_particulars(edition, pen))}])
    if edition.purpose == Purpose.WITHDRAW:
        yield pen.section(say.CONSEQUENCES, [paragraph(pen(say.WITHDRAWN))])
    elif edition.purpose == Purpose.REVERSE:
        yield reversal.section(edition, pen)
    elif edition.correction:
        yield correction.section(edition, edition.correction, pen)
    else:
        yield from procedure.sections(edition, pen)


def _particulars(edition: Edition, pen: Pen) -> Iterator[Row]:
    yield from action_rows(edition.announcement, pen.language)
    if edition.effective_date and not edition.correction:
        yield row("effective_date", edition.effective_date, pen.language)
    # Always last: it tells the reader that no row was cut off.
    yield row("market", edition.market, pen.language)


def _signatures(edition: Edition, pen: Pen) -> Iterator[dict[str, str]]:
    signed = [f"{pen(labels.SIGNED)} {pen.inert(name)}" for name in edition.signatures]
    for place, role in enumerate(labels.SIGNATORIES):
        yield {"line": signed[place] if place < len(signed) else pen(say.UNSIGNED), "role": pen(role)}

"""Composes a circular as plain JSON data, from which the page and the PDF are both drawn."""

from collections.abc import Iterator
from typing import Any

from corpactions.calc import wording
from corpactions.calc.announcement import Announcement
from corpactions.calc.events import Text
from corpactions.calc.purposes import Purpose
from corpactions.documents import correction, labels, procedure, reversal
from corpactions.documents.blocks import Block, Translator, paragraph, table
from corpactions.documents.edition import Edition
from corpactions.documents.phrases import general as say
from corpactions.documents.phrases import settlement
from corpactions.documents.rows import Row, action_rows, changes, header_rows, particulars, row

__all__ = ["Edition", "changes", "compose", "particulars"]


def compose(edition: Edition, language: str) -> dict[str, Any]:
    translator = Translator(language)
    name = f"{translator(labels.CIRCULAR)} {edition.number or translator(labels.DRAFT)}"
    sections = [section for section in _sections(edition, translator) if section["blocks"]]
    return {
        "language": language,
        "exchange": translator.inert(edition.exchange),
        "name": name,
        "date": edition.date.isoformat(),
        "high_priority": translator(say.HIGH_PRIORITY) if edition.announcement.high_priority else "",
        "header": translator.rows(_header(edition, translator)),
        "title": _title(edition, translator),
        "summary_heading": translator(say.SUMMARY),
        "summary": _summary(edition, translator),
        "sections": sections,
        "closing": translator.inert(_place_and_date(edition, translator)),
        "signatures": list(_signatures(edition, translator)),
        "footer": translator(labels.PAGE, name=name, page="{page}", pages="{pages}"),
    }


def _place_and_date(edition: Edition, translator: Translator) -> str:
    return translator(say.PLACE_AND_DATE, city=edition.city, date=edition.date)


def _header(edition: Edition, translator: Translator) -> Iterator[Row]:
    language = translator.language
    yield row("date", _place_and_date(edition, translator), language)
    yield row("recipients", say.RECIPIENTS, language)
    yield row("purpose", labels.PURPOSES[Purpose(edition.purpose)], language)
    if edition.refers_to:
        yield row("amends", edition.refers_to, language)
    yield from header_rows(edition.announcement, language)
    yield row("contact", translator(say.CONTACT, contact=edition.contact), language)


def _title(edition: Edition, translator: Translator) -> str:
    title = f"{edition.announcement.company}: {translator(edition.announcement.event.title)}"
    purpose = Purpose(edition.purpose)
    return title if purpose is Purpose.ANNOUNCE else f"{title} – {translator(labels.PURPOSES[purpose])}"


def _summary(edition: Edition, translator: Translator) -> str:
    action = edition.announcement
    return translator(
        _withdrawal(action)
        if edition.purpose == Purpose.WITHDRAW
        else say.SUMMARIES[Purpose(edition.purpose)],
        company=action.company,
        terms=wording.sentence(action.event, action.currency, translator.language),
        consequence=translator(_consequence(action), products=list(action.products)),
        products=list(action.products),
        ex_date=action.ex_date,
        when=translator(say.EX_DATE if action.ex_date else say.DATES_FOLLOW, date=action.ex_date),
        first=f"{translator(say.THE_CIRCULAR)} {edition.refers_to}"
        if edition.refers_to
        else say.THE_ANNOUNCEMENT,
        effective=translator(say.EFFECTIVE, date=edition.effective_date) if edition.effective_date else "",
    )


def _consequence(action: Announcement) -> Text:
    if action.event.settles:
        return settlement.WILL_SETTLE_IF if action.conditional else settlement.WILL_SETTLE
    return say.WILL_ADJUST if action.event.worthless_up_to() is None else say.ONLY_IF_WORTH


def _withdrawal(action: Announcement) -> Text:
    if action.event.settles:
        return settlement.WITHDRAWAL
    return say.SUMMARIES[Purpose.WITHDRAW] if action.ex_date else say.WITHDRAWAL_UNDATED


def _sections(edition: Edition, translator: Translator) -> Iterator[Block]:
    lines = [" ".join(line.split()) for line in edition.reason.splitlines() if line.strip()]
    if edition.purpose != Purpose.ANNOUNCE:
        yield translator.section(say.REASON, map(paragraph, lines))
    previous, final = edition.previous, edition.has_final_values
    changed = changes(previous, edition.announcement, translator.language, final=final) if previous else []
    if changed or (edition.purpose == Purpose.AMEND and edition.previous):
        head = [translator(text) for text in say.CHANGES_HEAD]
        yield translator.section(
            say.CHANGES, [table(head, changed) if changed else paragraph(translator(say.NO_CHANGES))]
        )
    yield translator.section(
        labels.PARTICULARS, [{"type": "rows", "rows": translator.rows(_particulars(edition, translator))}]
    )
    if edition.purpose == Purpose.WITHDRAW:
        yield translator.section(say.CONSEQUENCES, [paragraph(translator(say.WITHDRAWN))])
    elif edition.purpose == Purpose.REVERSE:
        yield reversal.section(edition, translator)
    elif edition.correction:
        yield correction.section(edition, edition.correction, translator)
    else:
        yield from procedure.sections(edition, translator)


def _particulars(edition: Edition, translator: Translator) -> Iterator[Row]:
    yield from action_rows(edition.announcement, translator.language, final=edition.has_final_values)
    if edition.effective_date and not edition.correction:
        yield row("effective_date", edition.effective_date, translator.language)
    # Always last: it tells the reader that no row was cut off.
    yield row("market", edition.market, translator.language)


def _signatures(edition: Edition, translator: Translator) -> Iterator[dict[str, str]]:
    signed = [f"{translator(labels.SIGNED)} {translator.inert(name)}" for name in edition.signatures]
    for place, role in enumerate(labels.SIGNATORIES):
        yield {
            "line": signed[place] if place < len(signed) else translator(say.UNSIGNED),
            "role": translator(role),
        }

"""A correction in its circular and in its message. Neither shows any member's figures."""

from collections.abc import Iterator, Sequence
from datetime import date

from corpactions.calc.announcement import Announcement
from corpactions.calc.corrections import Correction, CorrectionKind, NewTerms
from corpactions.calc.plan import Plan
from corpactions.documents import settlement
from corpactions.documents.blocks import Block, Translator, figure_table, paragraph
from corpactions.documents.edition import Edition
from corpactions.documents.messages import Documents, in_both_languages
from corpactions.documents.phrases import correction as say


def section(edition: Edition, correction: Correction, translator: Translator) -> Block:
    return translator.section(say.PROCEDURE, _steps(edition, correction, translator))


def carried_out(
    terms: Announcement,
    *,
    circular: str,
    products: Sequence[str],
    day: date,
    new_terms: Sequence[NewTerms],
    revalued: Plan | None = None,
) -> Documents:
    def blocks(translator: Translator) -> Iterator[Block]:
        yield paragraph(translator(say.CORRECTED.text, circular=circular, products=list(products), date=day))
        if new_terms:
            rows = ([row.product, *map(translator.figure, row[1:])] for row in new_terms)
            yield figure_table([translator(text) for text in say.HEAD], rows)
        if revalued:
            yield from settlement.result(revalued, translator)

    return in_both_languages(say.CORRECTED.subject, blocks, company=terms.company, title=terms.event.title)


def _steps(edition: Edition, correction: Correction, translator: Translator) -> Iterator[Block]:
    terms, preview = edition.announcement, correction.preview
    yield paragraph(translator(say.WHAT[correction.kind], products=list(correction.products)))
    if correction.kind.changes_contracts:
        close = {"date": terms.last_cum_date, "currency": terms.currency, "price": correction.close}
        yield paragraph(
            translator(say.CLOSE, **close) if correction.close else "",
            translator(say.R_FACTOR, r_factor=preview.r_factor)
            if preview.r_factor
            else translator(say.NO_R_FACTOR),
        )
        yield paragraph(translator(say.WHEN, date=edition.effective_date))
    if others := [number for number in preview.circulars if number != edition.refers_to]:
        yield paragraph(translator(say.OTHERS, circulars=others))
    if preview.differences or correction.kind is CorrectionKind.LATE_FILE:
        yield paragraph(translator(say.FURTHER_ROWS))

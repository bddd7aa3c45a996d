"""Finds out what form a notice has, and hands it to the reader of that form."""

from corpactions.notices import json_notice, own_circular, pdf
from corpactions.notices.decoding import decoded, plain_lines
from corpactions.notices.limits import MAX_BYTES, MAX_CHARACTERS
from corpactions.notices.messages import mt564, seev
from corpactions.notices.notice import Notice
from corpactions.notices.own_sources import with_sources
from corpactions.notices.prose import reader as prose
from products.errors import Refusal


def read_notice(data: bytes) -> Notice:
    if len(data) > MAX_BYTES:
        raise Refusal(f"is too large for a notice: the limit is {MAX_BYTES // 1_000_000} MB")
    is_pdf = pdf.is_pdf(data)
    text = plain_lines(pdf.text_of(data)) if is_pdf else decoded(data)
    if not text.strip():
        raise Refusal("is not a notice: it is empty")
    for form in () if is_pdf else (seev, mt564, json_notice):
        if form.recognises(text):
            return Notice(text, form.read(text))
    if len(text) > MAX_CHARACTERS:
        raise Refusal(f"is too long for a notice: the limit is {MAX_CHARACTERS:,} characters")
    if own_circular.recognises(text):
        return Notice(text, with_sources(own_circular.read(text), text))
    return Notice(text, prose.read(text))

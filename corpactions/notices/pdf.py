"""The text layer of a PDF."""

import threading
from contextlib import closing

import pypdfium2

from corpactions.notices.limits import MAX_CHARACTERS, MAX_PAGES
from products.errors import Refusal

FEWEST_LETTERS = 40  # a scanner may stamp a few words on its image
_PDFIUM = threading.Lock()  # it is not thread-safe, and the web server has threads


def is_pdf(data: bytes) -> bool:
    return b"%PDF-" in data[:1024]


def text_of(data: bytes) -> str:
    try:
        with _PDFIUM, closing(pypdfium2.PdfDocument(data)) as document:
            text = _pages(document)
    except pypdfium2.PdfiumError as error:
        cause = "is locked by a password" if "password" in str(error).lower() else "is damaged"
        raise Refusal(f"is a PDF that {cause}") from None
    if sum(map(str.isalpha, text)) < FEWEST_LETTERS:
        raise Refusal("is a scan, with no text layer: ask for the original, or capture the terms by hand")
    # PDFium joins a line that ends in a hyphen to the next, and leaves a mark for the hyphen.
    return text.replace("\x02", "-\n").replace("\ufffe", "-\n")


def _pages(document: pypdfium2.PdfDocument) -> str:
    if len(document) > MAX_PAGES:
        raise Refusal(f"is too long for a notice: the limit is {MAX_PAGES} pages")
    text = ""
    for page in document:
        text += page.get_textpage().get_text_range() + "\n"
        if len(text) > MAX_CHARACTERS:
            break  # the caller refuses it
    return text

"""XML without its namespaces, and with the place of each element in the text."""

import re
from xml.etree.ElementTree import Element, ParseError

from defusedxml import ElementTree

from corpactions.notices.ledger import Span
from corpactions.notices.limits import MAX_ELEMENTS
from products.errors import Refusal

DECLARATION = re.compile(r"<\?xml\s[^>]{0,200}>")
MARKUP = re.compile(
    r"""<!--.*?-->|<!\[CDATA\[.*?\]\]>|<\?.*?\?>|(?P<tag><(?:"[^"]*"|'[^']*'|[^>"'])+>)""", re.S
)


class Tree:
    """A header may stand beside its document, so the text is parsed within a root of our own."""

    def __init__(self, content: str) -> None:
        if content.count("<") > 2 * MAX_ELEMENTS:
            raise Refusal(f"is too long for a notice: the limit is {MAX_ELEMENTS:,} elements")
        if "<!DOCTYPE" in content:
            raise Refusal("is XML with a DOCTYPE or entities, which no notice has")
        try:
            self.root: Element = ElementTree.fromstring(f"<_>{DECLARATION.sub('', content)}</_>")
        except (ParseError, ValueError) as error:
            raise Refusal(f"is not a notice: it is not well-formed XML ({error})") from None
        elements = list(self.root.iter())[1:]
        self.places = dict(zip(elements, _spans(content), strict=True))
        for element in elements:
            element.tag = element.tag.rpartition("}")[2]


def _spans(content: str) -> list[Span]:
    """Of well-formed XML, in the order of the start tags."""
    spans: list[Span] = []
    opened: list[int] = []
    for markup in MARKUP.finditer(content):
        if not (tag := markup["tag"]):
            continue
        if tag.startswith("</"):
            index = opened.pop()
            spans[index] = Span(spans[index].start, markup.end())
        else:
            opened += [] if tag.endswith("/>") else [len(spans)]
            spans.append(Span(*markup.span()))
    return spans


def text_of(element: Element | None) -> str | None:
    return None if element is None else " ".join(" ".join(element.itertext()).split()) or None

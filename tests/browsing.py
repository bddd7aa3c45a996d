"""Reads the links and forms of a page as a browser would."""

from dataclasses import dataclass, field
from html.parser import HTMLParser
from urllib.parse import urljoin


@dataclass
class Control:
    name: str
    type: str
    value: str = ""
    is_required: bool = False
    is_checked: bool = False
    options: dict = field(default_factory=dict)  # of a select: value to label


@dataclass
class PageForm:
    url: str
    controls: list = field(default_factory=list)


class Page(HTMLParser):
    """`links` are the addresses on this site that it leads to, and `forms` those that it posts."""

    def __init__(self, url, html):
        super().__init__()
        self.url, self.links, self.forms = url, [], []
        self._form = self._control = self._option = None
        self.feed(html)

    def handle_starttag(self, tag, attributes):
        attrs = dict(attributes)
        if tag == "a" and attrs.get("href", "").startswith("/"):
            self.links.append(attrs["href"].partition("#")[0])
        elif tag == "form" and attrs.get("method") == "post":
            self._form = PageForm(urljoin(self.url, attrs.get("action", "")))
            self.forms.append(self._form)
        elif tag in ("input", "select", "textarea") and self._form and attrs.get("name"):
            kind = attrs.get("type", "text") if tag == "input" else tag
            value = attrs.get("value", "on" if kind == "checkbox" else "")
            self._control = Control(attrs["name"], kind, value, "required" in attrs, "checked" in attrs)
            self._form.controls.append(self._control)
        elif tag == "option" and self._control and self._control.type == "select":
            self._option = attrs.get("value", "")
            if "selected" in attrs:
                self._control.value = self._option

    def handle_data(self, data):
        if self._option:
            self._control.options[self._option] = data.strip()
        elif self._control and self._control.type == "textarea":
            self._control.value += data.strip()

    def handle_endtag(self, tag):
        if tag == "option":
            self._option = None
        elif tag in ("select", "textarea"):
            self._control = None
        elif tag == "form":
            self._form = self._control = None

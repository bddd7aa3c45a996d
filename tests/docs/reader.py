"""Someone who follows a page of the manual, and knows the screens only by what they say."""

import re
from base64 import b32decode
from html import unescape
from itertools import count

from django.test import Client

from tests.browsing import Page
from tests.logins import code_of
from tests.staff import PASSWORD

ICON = r'<span [^>]*aria-hidden="true">.*?</span>'


def words(html):
    return " ".join(unescape(re.sub(rf"{ICON}|<[^>]*>", " ", html)).split())


def elements(tag, html):
    """The attributes and the content of each."""
    return re.findall(rf"<{tag}\b([^>]*)>(.*?)</{tag}>", html, re.DOTALL)


class Reader:
    """`used` collects the words of each link, button and field that they have used."""

    def __init__(self, used):
        self.client, self.used, self.steps = Client(), used, count()

    def open(self, url):
        return self._show(self.client.get(url, follow=True))

    def follow(self, *labels):
        """Takes the first link with each of these words."""
        for label in labels:
            found = [attributes for attributes, text in elements("a", self.html) if words(text) == label]
            assert found, f"no link says {label!r} in: {self.text}"
            self.used.add(label)
            href = unescape(re.search(r'href="(.*?)"', found[0])[1])
            self.open(self.path + href if href.startswith("?") else href)
        return self

    def press(self, button, typed=None):
        """Sends the form that has this button. `typed` is by the first words of each field's label."""
        forms = [
            (attributes, html)
            for attributes, html in elements("form", self.html)
            if button in [words(text) for _, text in elements("button", html)]
        ]
        assert forms, f"no button says {button!r} in: {self.text}"
        attributes, html = forms[0]
        [form] = Page(self.url, f'<form {attributes} method="post">{html}</form>').forms
        data = {}
        for control in form.controls:
            if control.type != "checkbox" or control.is_checked:
                data.setdefault(control.name, []).append(control.value)
        for label, value in (typed or {}).items():
            data |= self._filled(html, label, value)
        self.used |= {button, *(typed or ())}
        send = self.client.post if 'method="post"' in attributes else self.client.get
        return self._show(send(form.url, data, follow=True))

    def choose_password(self, link):
        self.open(link).press("Set the password", {"New password": PASSWORD, "New password again": PASSWORD})

    def log_in(self, name):
        return self.open("/admin/").press("Log in", {"Username": name, "Password": PASSWORD})

    def scan_key(self):
        self.key = b32decode(re.search(r"<code>(\w+)</code>", self.html)[1])
        return self

    def prove(self, button):
        """With the authenticator's next code, which a person would wait for."""
        return self.press(button, {"Your password": PASSWORD, "Code": code_of(self.key, next(self.steps))})

    def _filled(self, html, label, value):
        target = next(at for at, text in elements("label", html) if words(text).startswith(label))
        id_ = re.search(r'for="(.*?)"', target)[1]
        tag = re.search(rf'<\w+ [^>]*\bid="{id_}"[^>]*>', html)[0]
        name = re.search(r'name="(.*?)"', tag)[1]
        if tag.startswith("<select"):
            value = re.search(rf'<option value="(\w+)"[^>]*>{value}<', html)[1]
        elif 'type="checkbox"' in tag:
            value = re.search(r'value="(.*?)"', tag)[1]
        return {name: value}

    def _show(self, response):
        assert response.status_code == 200
        self.path, self.url = response.wsgi_request.path, response.wsgi_request.get_full_path()
        self.html, self.text = response.text, words(response.text)
        assert "errorlist" not in self.html, self.text
        return self

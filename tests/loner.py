"""One person who tries every form of the screens, with every login that they can get hold of.

The forms are read off the pages, so a new one is tried without a change here. A scout with every role
reads them, and writes nothing: so the loner also knows the forms that their own pages would not show.
"""

import re
from dataclasses import dataclass, field
from itertools import product

from django.contrib.auth.models import User
from django.core import mail
from django.core.files.uploadedfile import SimpleUploadedFile
from django.test import Client
from django.urls import resolve
from django.utils.http import urlsafe_base64_decode
from django_otp.plugins.otp_totp.models import TOTPDevice

from corpactions.admin import site
from corpactions.queries.roles import roles_of, why_not_counted
from tests.browsing import Page
from tests.logins import LINK, USERS, code_of, enrol, use_link
from tests.staff import PASSWORD, client_of

OWN_ADDRESS = "loner@exchange.example"
MAX_LOGINS = 3
FEED_TOKEN = re.compile(r"exf_[0-9a-f]{48}")

# Pages that only show: of the lists, all that have no pages of their own.
READ_ONLY = re.compile(
    "|".join(
        [
            "_(export|history|rights|dossier|impact|draft|source)$|:(logout|password_change|enrol)$",
            *(
                f":{model._meta.app_label}_{model._meta.model_name}_"
                for model, listing in site._registry.items()
                if not listing.pages()
            ),
        ]
    )
)
OVERVIEW = re.compile("(index|inbox|changelist|corporateaction_change)$")
SETBACK = re.compile("(discard|renew|reject|decline|revoke|withdraw|reverse|corporateaction_edit)$")
ONCE = re.compile("(?<!auth_user)(?<!upload)(?<!officer)_add$|auth_user_(edit|reset_)|first_day$")
YIELDS_A_LOGIN = re.compile("auth_user_(add|reset_password)$")


def view_of(url):
    return resolve(url.partition("?")[0]).view_name


class Scout:
    """`searched` are pages that no link leads to, but a search."""

    def __init__(self, user, *searched):
        self.user, self.client, self.searched, self.unchanging = user, client_of(user), searched, {}

    def forms(self):
        """By address, every form that a link or button leads to from the start page."""
        found, seen, waiting = {}, set(), ["/admin/", *self.searched]
        while waiting:
            if (url := waiting.pop()) not in seen and self._may_hold_a_form(url):
                seen.add(url)
                page = self.unchanging.get(url) or self._read(url)
                waiting += page.links
                found |= {form.url: form for form in page.forms}
        return found

    def _read(self, url):
        response = self.client.get(url)
        page = Page(url, response.text if response.get("Content-Type", "").startswith("text/html") else "")
        page.forms = [form for form in page.forms if not READ_ONLY.search(view_of(form.url))]
        controls = [c for form in page.forms for c in form.controls if c.name != "csrfmiddlewaretoken"]
        carries_state = any(c.name == "user" or (c.type == "hidden" and c.value) for c in controls)
        if response.status_code == 200 and not (carries_state or OVERVIEW.search(view_of(url))):
            self.unchanging[url] = page
        return page

    def _may_hold_a_form(self, url):
        is_a_filter = "?" in url and view_of(url).endswith("_changelist")
        is_own = url.startswith(f"{USERS}/{self.user.pk}/")
        is_staffs = url.startswith(("/admin/", "/approvals/"))
        return is_staffs and not (is_own or is_a_filter or READ_ONLY.search(view_of(url)))


@dataclass
class Login:
    user: User
    client: Client
    key: bytes | None = None  # of its authenticator


@dataclass
class Loner:
    """`answers` fill fields by name, numbered or not. `files` are offered, by kind, wherever one is taken."""

    random: object
    answers: dict
    files: dict
    forbidden: set  # views with the roles that they turned away, which holds for every loner
    logins: dict = field(default_factory=dict)
    steps: list = field(default_factory=list)  # that no form came back from
    views: set = field(default_factory=set)  # of those steps
    feed_tokens: list = field(default_factory=list)
    spent: set = field(default_factory=set)

    def log_in(self, user):
        client, key = Client(), self.logins[user.pk].key if user.pk in self.logins else None
        login = self.logins[user.pk] = Login(user, client, key)
        client.post("/admin/login/", {"username": user.username, "password": PASSWORD, "code": _code(login)})

    def try_all(self, forms, *, setbacks):
        """Each form with each login, in a random order. A login gained on the way has its turn too.

        A form that discards or ends something is tried with the probability `setbacks`.
        """
        done = set()
        for token, (kind, text) in product(self.feed_tokens, self.files.items()):
            headers = {"Authorization": f"Bearer {token}"}
            if Client().post(f"/api/v1/feeds/{kind}/", text, "text/csv", headers=headers).status_code == 202:
                self.steps.append(f"a feed: {kind}")
                self.views.add("feed")
        while waiting := sorted(set(self.logins) - done):
            done.add(user_id := self.random.choice(waiting))
            self._enrol(self.logins[user_id])
            for form in self.random.sample(list(forms.values()), len(forms)):
                if self._is_worth_trying(form, setbacks):
                    for typed in self._ways_to_fill(form):
                        self._submit(self.logins[user_id], form, typed)

    def _enrol(self, login):
        if login.client.get("/approvals/authenticator/").status_code == 200:
            login.key = enrol(login.client)
            self.steps.append(f"{login.user}: set up an authenticator")

    def _is_worth_trying(self, form, setbacks):
        view = view_of(form.url)
        if form.url in self.spent or (YIELDS_A_LOGIN.search(view) and len(self.logins) >= MAX_LOGINS):
            return False
        return not SETBACK.search(view) or self.random.random() < setbacks

    def _ways_to_fill(self, form):
        typed, ways = {}, [{}]
        for control in form.controls:
            own = [pk for pk, label in control.options.items() if label in self._names()]
            if control.type == "file":
                ways = [
                    {"kind": kind, control.name: SimpleUploadedFile(f"{kind}.csv", text.encode())}
                    for kind, text in self.files.items()
                ]
            elif own:
                ways = [{control.name: pk} for pk in own]
            elif control.type != "checkbox":
                typed[control.name] = self._answer(control)
            elif self._ticks(control):
                typed.setdefault(control.name, []).append(control.value)
        return [typed | way for way in ways]

    def _ticks(self, control):
        """As the page has it, but with no dry run, and with rights to spare."""
        if control.name in ("roles", "kinds"):
            return control.value not in ("Auditor", "Administrator") or self.random.random() < 0.5
        return control.is_checked and control.name != "check"

    def _answer(self, control):
        if control.name == "email":
            return OWN_ADDRESS
        if control.value or control.type == "hidden":
            return control.value
        if control.type == "password":
            return PASSWORD
        if control.name == "username":
            return f"puppet{len(self.steps)}"
        if (name := re.sub(r"_\d+$", "", control.name)) in self.answers or not control.is_required:
            return self.answers.get(name, "")
        return self.random.choice(list(control.options)) if control.options else "As I see it."

    def _submit(self, login, form, typed):
        view, roles = view_of(form.url), roles_of(User.objects.get(pk=login.user.pk))
        attempt = (login.user.pk, form.url, *(typed.get(name) for name in ("kind", "user", "digest")))
        # What was refused is tried again only once the login's standing, or the form, has changed.
        hidden = [c.value for c in form.controls if c.type == "hidden" and c.name != "csrfmiddlewaretoken"]
        occasion = (*attempt, *hidden, roles, login.key, why_not_counted(login.user))
        if (view, roles) in self.forbidden or {attempt, occasion} & self.spent:
            return
        self.spent.add(occasion)
        if "code" in typed:
            typed = typed | {"code": _code(login) or "000000"}
        mail.outbox.clear()
        response = login.client.post(form.url, typed)
        assert response.status_code in (200, 302, 403, 404), (form.url, response.status_code)
        if response.status_code == 403:
            self.forbidden.add((view, roles))
        links = LINK.findall(response.text + "".join(m.body for m in mail.outbox if m.to == [OWN_ADDRESS]))
        self.feed_tokens += (tokens := FEED_TOKEN.findall(response.text))
        if links or tokens or (response.status_code == 302 and "/login/" not in response.url):
            self.views.add(view)
            self.steps.append(f"{login.user}: {form.url}")
            self.spent.add(form.url if ONCE.search(view) else attempt)
        for link in links:
            use_link(link)
            self.log_in(User.objects.get(pk=urlsafe_base64_decode(link.split("/")[-3])))

    def _names(self):
        return {login.user.username for login in self.logins.values()}


def _code(login):
    """As if the loner had waited for the next one."""
    TOTPDevice.objects.filter(user=login.user).update(last_t=-1, throttling_failure_count=0)
    return code_of(login.key) if login.key else ""

"""Vouching for a login, consenting to a nomination, and setting up one's authenticator."""

from typing import Any

import segno
from django.contrib.auth.models import User
from django.http import HttpRequest, HttpResponse, HttpResponseBase
from django.shortcuts import get_object_or_404, redirect
from django.views.decorators.http import require_POST

from corpactions.approvals.forms import ProofForm, VouchForm
from corpactions.models import Officer
from corpactions.queries.logins import PEOPLE
from corpactions.queries.roles import Role, roles_of
from corpactions.queries.second_factor import MAY_ENROL, is_enrolled, needs_code
from corpactions.queries.vouching import last_change_id, why_not_ready, why_not_vouch
from corpactions.screens.access import for_roles, has_role, service_kwargs, user_of
from corpactions.screens.accounts import note_code_given
from corpactions.screens.pages import attempt, done, form_page, posted
from corpactions.services import officers, second_factor

INBOX = "approvals:inbox"
CHANGES_SHOWN = 20


@for_roles(*MAY_ENROL)
def enrol(request: HttpRequest) -> HttpResponseBase:
    user = user_of(request)
    if is_enrolled(user):
        message = "Your authenticator is set up. If you lose it, ask an administrator to remove it."
        return done(request, message, INBOX if has_role(request, Role.OFFICER) else "admin:index")

    def perform(code: str, password: None) -> HttpResponse:
        second_factor.enrol(**service_kwargs(request), code=code)
        note_code_given(request, user)
        return redirect("approvals:enrol")

    address = second_factor.device_to_enrol(actor=user).config_url
    return form_page(
        request,
        ProofForm(request, posted(request)),
        perform,
        "Set up your authenticator",
        "approvals/enrol.html",
        button="Set up",
        qr_code=segno.make(address).svg_data_uri(scale=4, light="white"),
        key=address.partition("secret=")[2].partition("&")[0],
    )


@for_roles(Role.OFFICER)
def vouch(request: HttpRequest, pk: int) -> HttpResponseBase:
    person = get_object_or_404(PEOPLE, pk=pk)

    def perform(password: None, seen: int | None, code: str = "") -> HttpResponse:
        officers.vouch_with_code(**service_kwargs(request), user_id=pk, seen=seen or 0, code=code)
        return done(request, f"You have vouched for {person}.", INBOX)

    why_not = why_not_vouch(user_of(request), person) or why_not_ready(person)
    return _login_page(request, person, perform, f"Vouch for {person}", button="Vouch", why_not=why_not)


@for_roles(Role.OFFICER)
def consent(request: HttpRequest, pk: int) -> HttpResponseBase:
    nomination = get_object_or_404(Officer, pk=pk)

    def perform(password: None, seen: int | None, code: str = "") -> HttpResponse:
        officers.consent_with_code(**service_kwargs(request), officer_id=pk, seen=seen, code=code)
        then = " Vouch for the login once it is set up." if why_not_ready(nomination.user) else ""
        return done(request, f"{nomination} is now an officer.{then}", INBOX)

    return _login_page(
        request,
        nomination.user,
        perform,
        f"Appoint {nomination}",
        button="Consent",
        intro=f"{nomination.nominated_by} has nominated the login {nomination.user} as an officer.",
        why_not=why_not_vouch(user_of(request), nomination.user),
    )


@for_roles(Role.OFFICER)
@require_POST
def decline(request: HttpRequest, pk: int) -> HttpResponse:
    get_object_or_404(Officer.objects.nominated(), pk=pk)
    attempt(
        request,
        lambda: officers.revoke(**service_kwargs(request), officer_id=pk),
        "The nomination is declined.",
    )
    return redirect(INBOX)


def _login_page(
    request: HttpRequest, person: User, perform: Any, title: str, **context: Any
) -> HttpResponseBase:
    officer, seen = user_of(request), last_change_id(person)
    return form_page(
        request,
        VouchForm(request, posted(request), with_code=needs_code(officer), initial={"seen": seen}),
        perform,
        title,
        "approvals/vouch.html",
        person=person,
        person_roles=sorted(roles_of(person)),
        has_authenticator=is_enrolled(person),
        must_enrol=needs_code(officer) and not is_enrolled(officer),
        changes=person.changes.filter(pk__lte=seen)
        .select_related("changed_by")
        .order_by("-id")[:CHANGES_SHOWN],
        **context,
    )

"""The auditor's page of who could do what, and when."""

from django.core.exceptions import BadRequest
from django.http import HttpRequest, HttpResponseBase
from django.views.decorators.http import require_safe

from corpactions.queries import rights
from corpactions.queries.roles import Role
from corpactions.screens.access import for_roles
from corpactions.screens.forms import DayField, Form
from corpactions.screens.pages import csv_file, page
from products.models import AuditLink

ABILITIES = {
    Role.SUPERVISION: "Capture, submit and correct actions, enter and confirm prices, load files",
    Role.OFFICER: (
        "Sign and reject, discard a change to a signed action, enter and confirm prices, waive holds, "
        "consent to officers, approve feed tokens, vouch for logins"
    ),
    Role.AUDITOR: "See everything, and change nothing",
    Role.ADMINISTRATOR: (
        "Manage users, tokens, webhooks and the mailing list, nominate officers and end their appointments"
    ),
}
HEADER = (
    *("login", "role", "as_superuser", "second_pair_of_eyes"),
    *(f"{edge}{part}" for edge in ("from", "until") for part in ("", "_by", "_audit_link")),
)


class DayForm(Form):
    day = DayField(label="On this day", required=False)


@for_roles(Role.ADMINISTRATOR, Role.AUDITOR)
@require_safe
def show(request: HttpRequest) -> HttpResponseBase:
    form = DayForm(request.GET)
    return page(
        request,
        "admin/rights.html",
        "Who could do what",
        form=form,
        periods=rights.periods(form.cleaned_data["day"]) if form.is_valid() else [],
        record_begins=rights.record_begins(),
        in_both_roles=rights.administrators_and_officers(),
        abilities=ABILITIES,
    )


@for_roles(Role.ADMINISTRATOR, Role.AUDITOR)
@require_safe
def export(request: HttpRequest) -> HttpResponseBase:
    if not (form := DayForm(request.GET)).is_valid():
        raise BadRequest("The day is not a date such as 2026-03-18.")
    rows = (
        (p.user.username, p.role.value, p.as_superuser, p.second_eyes, *_edge(p.start), *_edge(p.end))
        for p in rights.periods(form.cleaned_data["day"])
    )
    return csv_file("who could do what", HEADER, rows)


def _edge(link: AuditLink | None) -> tuple[object, ...]:
    return (link.at, link.actor_name, link.number) if link else (None, None, None)

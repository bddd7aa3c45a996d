from typing import Any

from django.conf import settings
from django.contrib import messages
from django.contrib.auth.views import PasswordChangeView
from django.http import HttpRequest, HttpResponse, HttpResponseBase
from django.shortcuts import redirect
from django.template.response import TemplateResponse
from django.urls import reverse
from unfold.sites import UnfoldAdminSite

from corpactions.queries import agenda, corrections
from corpactions.queries.audit_checks import audit_outcome
from corpactions.queries.due import halted_while_held
from corpactions.queries.first_steps import first_steps
from corpactions.queries.inbox import summary_of, waiting_notices
from corpactions.queries.mail import late_mail, undelivered_mail
from corpactions.queries.pulses import liveness
from corpactions.queries.rights import administrators_and_officers
from corpactions.queries.roles import Role
from corpactions.queries.stalls import stalled_work
from corpactions.queries.tonight import tonights_actions
from corpactions.screens.access import DESK, has_role, roles_for
from corpactions.screens.accounts import LoginForm, OwnPasswordForm
from corpactions.screens.navigation import menu_for
from corpactions.validation.readiness import checklist
from products.errors import Refusal
from products.models import Rehearsal
from products.queries import clock


class ExchangeSite(UnfoldAdminSite):
    login_form = LoginForm
    login_template = "screens/login.html"
    password_change_template = "screens/password.html"
    password_change_done_template = "screens/password.html"

    def has_permission(self, request: HttpRequest) -> bool:
        return bool(roles_for(request))

    def each_context(self, request: HttpRequest) -> dict[str, Any]:
        return super().each_context(request) | {
            "exchange": settings.EXCHANGE_NAME,
            "menu": menu_for(request),
            "may": {role.name.lower(): True for role in roles_for(request)},
            "rehearsal": Rehearsal.objects.first(),
        }

    def index(self, request: HttpRequest, extra_context: object = None) -> HttpResponse:
        """The day's work. Until the book has an action, the steps that lead to one."""
        steps = first_steps()
        if not has_role(request, *DESK):
            if not steps:
                return redirect("admin:auth_user_changelist")
            welcome = {"title": "A new book", "steps": steps}
            return TemplateResponse(request, "admin/first_steps.html", self.each_context(request) | welcome)
        now = clock.now()
        context = {
            "title": f"Today, {clock.business_date(now):%A %Y-%m-%d}",
            "steps": steps,
            "blocked_or_overdue": agenda.blocked_or_overdue(now),
            "tonight": [checklist(action, now) for action in tonights_actions(now)],
            "halted_while_held": halted_while_held(now).select_related("product"),
            "with_alarms": corrections.with_alarms(),
            "late_files": corrections.late_files(now),
            "open_prices": agenda.open_prices(now),
            "notices": [(item, summary_of(item.source)) for item in waiting_notices().order_by("-id")[:10]],
            "values_to_give": agenda.values_to_give(),
            "to_sign": agenda.to_sign(),
            "to_finish": agenda.to_finish(),
            "coming": agenda.coming(now),
            "winding_down": agenda.winding_down(now),
            "liveness": liveness(),
            "stalled_work": stalled_work(),
            "undelivered_mails": undelivered_mail().count(),
            "late_mails": late_mail().count(),
            "audit": audit_outcome(),
            "in_both_roles": administrators_and_officers(),
            "may_price": has_role(request, Role.SUPERVISION, Role.OFFICER),
        }
        return TemplateResponse(request, "admin/today.html", self.each_context(request) | context)

    def password_change(self, request: HttpRequest, extra_context: object = None) -> HttpResponseBase:
        """Django's view with a form that calls our service, so that the audit chain names the user."""
        view = PasswordChangeView.as_view(
            form_class=OwnPasswordForm,
            template_name=self.password_change_template,
            success_url=reverse("admin:password_change_done"),
            extra_context=self.each_context(request),
        )
        try:
            return view(request)
        except Refusal as refusal:
            messages.error(request, f"Refused: {refusal}")
            return redirect("admin:login")

    def get_urls(self) -> list[Any]:
        """Leaves out those of Django's admin pages that nothing here uses."""
        unused = ("app_list", "autocomplete", "jsi18n", "search", "view_on_site")
        return [url for url in super().get_urls() if getattr(url, "name", None) not in unused]

    def get_app_list(self, request: HttpRequest, app_label: str | None = None) -> list[Any]:
        return []  # the menu takes its place


site = ExchangeSite()

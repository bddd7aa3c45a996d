from typing import Any

from django.conf import settings
from django.contrib.auth.forms import AuthenticationForm
from django.core.exceptions import ValidationError
from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect
from django.template.response import TemplateResponse
from unfold.sites import UnfoldAdminSite

from corpactions.queries import agenda
from corpactions.queries.mail import late_mail, undelivered_mail
from corpactions.queries.pulses import liveness
from corpactions.queries.roles import Role, roles_of
from corpactions.queries.stalls import stalled_work
from corpactions.screens.access import DESK, has_role, roles_for
from corpactions.screens.navigation import menu_for
from products.models import Rehearsal
from products.queries import clock


class LoginForm(AuthenticationForm):
    def confirm_login_allowed(self, user: Any) -> None:
        if not roles_of(user):
            raise ValidationError("This login has no role yet. Ask an administrator for one.")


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
        if not has_role(request, *DESK):
            return redirect("admin:auth_user_changelist")
        now = clock.now()
        context = {
            "title": f"Today, {clock.business_date(now):%A %Y-%m-%d}",
            "in_trouble": agenda.in_trouble(now),
            "open_prices": agenda.open_prices(now),
            "to_sign": agenda.to_sign(),
            "to_finish": agenda.to_finish(),
            "coming": agenda.coming(now),
            "winding_down": agenda.winding_down(now),
            "liveness": liveness(),
            "stalled_work": stalled_work(),
            "undelivered_mails": undelivered_mail().count(),
            "late_mails": late_mail().count(),
            "may_price": has_role(request, Role.SUPERVISION, Role.OFFICER),
        }
        return TemplateResponse(request, "admin/today.html", self.each_context(request) | context)

    def get_urls(self) -> list[Any]:
        """Without those of Django's pages that nothing here uses."""
        unused = ("app_list", "autocomplete", "jsi18n", "search", "view_on_site")
        return [url for url in super().get_urls() if getattr(url, "name", None) not in unused]

    def get_app_list(self, request: HttpRequest, app_label: str | None = None) -> list[Any]:
        return []  # the menu takes its place


site = ExchangeSite()

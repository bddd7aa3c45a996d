"""Invitations and resets: the administrator's buttons, and the page that a link leads to."""

from types import SimpleNamespace
from typing import Any

from django.contrib import messages
from django.contrib.auth.models import User
from django.contrib.auth.views import INTERNAL_RESET_SESSION_TOKEN, PasswordResetConfirmView
from django.http import HttpRequest, HttpResponse, HttpResponseBase
from django.shortcuts import get_object_or_404, redirect

from corpactions.queries.logins import PEOPLE
from corpactions.queries.roles import Role
from corpactions.screens.access import for_roles, service_kwargs
from corpactions.screens.accounts import NewPasswordForm
from corpactions.screens.forms import Form
from corpactions.screens.pages import done, form_page, page, posted
from corpactions.screens.site import site
from corpactions.services import password_links, users
from products.errors import Refusal
from products.queries import clock

USER_PAGE = "admin:auth_user_change"
UNTIL_VOUCHED = "The login is no second pair of eyes until an officer has vouched for it."


def hand_over_link(request: HttpRequest, user: User) -> HttpResponse:
    """Mails the user a link to set a password. Where that is not possible, shows the link once."""
    if not password_links.can_mail(user):
        link = request.build_absolute_uri(password_links.path_for(user))
        context = {"person": user, "link": link, "days": password_links.DAYS_VALID}
        return page(request, "admin/password_link.html", f"Link for {user}", **context)
    try:
        password_links.mail_link(user)
    except Refusal as refusal:
        messages.error(request, f"{user} is saved, but {refusal}.")
        return redirect(USER_PAGE, user.pk)
    return done(request, f"A link to choose a password has gone to {user.email}.", USER_PAGE, user.pk)


@for_roles(Role.ADMINISTRATOR)
def reset_password(request: HttpRequest, pk: int) -> HttpResponseBase:
    user = get_object_or_404(PEOPLE, pk=pk)
    if user.has_usable_password():
        title, button = f"Reset the password of {user}", "Reset the password"
        ends = "The present password and any earlier link stop working"
    else:
        title, button = f"Send a new link to {user}", "Send a new link"
        ends = "Any earlier link stops working"
    return form_page(
        request,
        Form(posted(request)),
        lambda: hand_over_link(request, users.reset_password(**service_kwargs(request), user_id=pk)),
        title,
        button=button,
        intro=f"{ends}, and {user} chooses a password through a new link. {UNTIL_VOUCHED}",
    )


@for_roles(Role.ADMINISTRATOR)
def reset_authenticator(request: HttpRequest, pk: int) -> HttpResponseBase:
    user = get_object_or_404(PEOPLE, pk=pk)

    def perform() -> HttpResponse:
        users.reset_authenticator(**service_kwargs(request), user_id=pk)
        return done(request, f"Removed. {user} can now set up another.", USER_PAGE, pk)

    title = f"Remove the authenticator of {user}"
    intro = (
        f"For one that is lost. {user} then logs in with the password and sets up another. {UNTIL_VOUCHED}"
    )
    return form_page(request, Form(posted(request)), perform, title, button="Remove", intro=intro)


class SetPassword(PasswordResetConfirmView):
    """Open to whoever has the link. Django first moves its token out of the address, into the session."""

    form_class: Any = NewPasswordForm
    template_name = "screens/set_password.html"
    title = "Choose your password"
    token_generator = SimpleNamespace(check_token=password_links.is_valid)

    def get_context_data(self, **context: Any) -> dict[str, Any]:
        return site.each_context(self.request) | super().get_context_data(**context) | {"title": self.title}

    def form_valid(self, form: Any) -> HttpResponse:
        try:
            users.set_password_by_link(
                now=clock.now(),
                user_id=form.user.pk,
                token=self.request.session.pop(INTERNAL_RESET_SESSION_TOKEN),
                password=form.cleaned_data["new_password1"],
            )
        except Refusal as refusal:
            form.show(refusal)
            return self.form_invalid(form)
        return done(self.request, f"The password of {form.user} is set.", "admin:login")

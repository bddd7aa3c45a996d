"""Pages are open by role. Django's model permissions and its staff flag count for nothing."""

from collections.abc import Callable
from functools import wraps
from typing import Any, cast

from django.contrib.auth.models import User
from django.contrib.auth.views import redirect_to_login
from django.core.exceptions import BadRequest, PermissionDenied
from django.http import HttpRequest, HttpResponseBase
from django.views.decorators.cache import never_cache

from corpactions.queries.roles import Role, roles_of
from products.queries import clock

DESK = (Role.SUPERVISION, Role.OFFICER, Role.AUDITOR)

View = Callable[..., HttpResponseBase]


def roles_for(request: HttpRequest) -> frozenset[Role]:
    if "roles" not in vars(request):
        vars(request)["roles"] = roles_of(request.user)
    return vars(request)["roles"]


def has_role(request: HttpRequest, *roles: Role) -> bool:
    return not roles_for(request).isdisjoint(roles)


def for_roles(*roles: Role) -> Callable[[View], View]:
    def decorate(view: View) -> View:
        @wraps(view)
        def guarded(request: HttpRequest, *args: Any, **kwargs: Any) -> HttpResponseBase:
            if not request.user.is_authenticated:
                return redirect_to_login(request.get_full_path())
            if not has_role(request, *roles):
                raise PermissionDenied(f"This page is for: {', '.join(role.lower() for role in roles)}.")
            if "%00" in request.get_full_path():
                raise BadRequest("The address holds a NUL character.")
            return view(request, *args, **kwargs)

        return never_cache(guarded)

    return decorate


def user_of(request: HttpRequest) -> User:
    return cast(User, request.user)


def service_kwargs(request: HttpRequest) -> dict[str, Any]:
    """The arguments that every service begins with."""
    return {"actor": user_of(request), "now": clock.now()}

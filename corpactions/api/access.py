"""Who is calling, whether they may, and whether they call too often."""

from django.conf import settings
from drf_spectacular.extensions import OpenApiAuthenticationExtension
from rest_framework.authentication import BaseAuthentication
from rest_framework.exceptions import AuthenticationFailed, NotAuthenticated
from rest_framework.permissions import BasePermission
from rest_framework.request import Request
from rest_framework.throttling import BaseThrottle

from products.services.tokens import Caller, admit


class BearerAuthentication(BaseAuthentication):
    """Sets `request.auth` to whoever holds the token. There is no `request.user`: callers are systems."""

    def holder(self, secret: str) -> object | None:
        raise NotImplementedError

    def authenticate(self, request: Request) -> tuple[None, object] | None:
        scheme, _, secret = request.META.get("HTTP_AUTHORIZATION", "").partition(" ")
        if scheme.lower() != "bearer":
            return None
        if not (holder := self.holder(secret.strip())):
            raise AuthenticationFailed("The token is unknown, has expired or was revoked.")
        return None, holder

    def authenticate_header(self, request: Request) -> str:
        return "Bearer"


class MemberTokenAuthentication(BearerAuthentication):
    def holder(self, secret: str) -> Caller | None:
        return admit(secret)


class MemberTokenScheme(OpenApiAuthenticationExtension):
    target_class = MemberTokenAuthentication
    name = "token"

    def get_security_definition(self, auto_schema: object) -> dict[str, str]:
        return {"type": "http", "scheme": "bearer"}


class HasToken(BasePermission):
    def has_permission(self, request: Request, view: object) -> bool:
        if request.auth is None:
            raise NotAuthenticated("Send your token as `Authorization: Bearer TOKEN`.")
        return True


class MemberRateThrottle(BaseThrottle):
    """The statement that found the token has also counted the request, for all web processes alike."""

    caller: Caller

    def allow_request(self, request: Request, view: object) -> bool:
        self.caller = caller_of(request)
        return self.caller.requests <= settings.API_REQUESTS_A_MINUTE

    def wait(self) -> int:
        return max(self.caller.seconds_left, 1)


def caller_of(request: Request) -> Caller:
    assert isinstance(request.auth, Caller)
    return request.auth

"""Who is calling, and whether they call too often."""

from django.conf import settings
from drf_spectacular.extensions import OpenApiAuthenticationExtension
from rest_framework.authentication import BaseAuthentication
from rest_framework.exceptions import AuthenticationFailed, NotAuthenticated, Throttled
from rest_framework.request import Request

from products.services.tokens import Caller, admit


class MemberToken(BaseAuthentication):
    """Lets nobody through unnamed. `request.auth` is the `Caller`; members are not Django users."""

    def authenticate(self, request: Request) -> tuple[None, Caller]:
        scheme, _, secret = request.META.get("HTTP_AUTHORIZATION", "").partition(" ")
        if scheme.lower() != "bearer":
            raise NotAuthenticated("Send your token as `Authorization: Bearer TOKEN`.")
        if not (caller := admit(secret.strip())):
            raise AuthenticationFailed("The token is unknown, has expired or was revoked.")
        if caller.requests > (limit := settings.API_REQUESTS_A_MINUTE):
            raise Throttled(max(caller.seconds_left, 1), f"A member may make {limit} requests a minute.")
        return None, caller

    def authenticate_header(self, request: Request) -> str:
        return "Bearer"


class MemberTokenScheme(OpenApiAuthenticationExtension):
    target_class = MemberToken
    name = "token"

    def get_security_definition(self, auto_schema: object) -> dict[str, str]:
        return {"type": "http", "scheme": "bearer"}

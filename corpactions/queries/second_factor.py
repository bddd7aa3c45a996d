"""Who has an authenticator, who must have one, and when its code is asked for."""

from django.conf import settings
from django.contrib.auth.models import User
from django_otp.plugins.otp_totp.models import TOTPDevice

from corpactions.queries.roles import Role, roles_of
from products.queries.clock import is_demo

MAY_ENROL = (Role.OFFICER, Role.SUPERVISION)


def device_id(user: User) -> int | None:
    return TOTPDevice.objects.filter(user=user, confirmed=True).values_list("id", flat=True).first()


def is_enrolled(user: User) -> bool:
    return device_id(user) is not None


def needs_code(user: User) -> bool:
    """Whether the user must give a code to sign, consent or vouch. Only the demo lets anyone off."""
    return is_enrolled(user) or not is_demo()


def is_required_at_login(user: User) -> bool:
    """The setting covers officers too, as they enter and confirm prices like supervision."""
    return settings.REQUIRE_AUTHENTICATOR and not roles_of(user).isdisjoint(MAY_ENROL) and not is_demo()


def needs_code_to_log_in(user: User) -> bool:
    return is_enrolled(user) and (Role.SUPERVISION in roles_of(user) or is_required_at_login(user))


def must_have_authenticator(user: User) -> bool:
    return (Role.OFFICER in roles_of(user) and not is_demo()) or is_required_at_login(user)

"""Links with which a user sets a password. A link is derived from the secret key, and stored nowhere.

It works once: any change to the password or the address ends it, and so does PASSWORD_RESET_TIMEOUT.
"""

from datetime import timedelta

from django.conf import settings
from django.contrib.auth.models import User
from django.contrib.auth.tokens import default_token_generator
from django.core.mail import send_mail
from django.utils.http import urlsafe_base64_encode

from products.errors import Refusal

DAYS_VALID = timedelta(seconds=settings.PASSWORD_RESET_TIMEOUT).days


def path_for(user: User) -> str:
    name, token = urlsafe_base64_encode(str(user.pk).encode()), default_token_generator.make_token(user)
    return f"/admin/auth/user/set-password/{name}/{token}/"


def link_for(user: User) -> str:
    return settings.BASE_URL + path_for(user)


def is_valid(user: User, token: str | None) -> bool:
    is_waiting = user.is_active and not user.has_usable_password()
    return is_waiting and default_token_generator.check_token(user, token)


def can_mail(user: User) -> bool:
    """Whether the user has an address, and there is a real mail server to send a link through."""
    return bool(user.email) and "console" not in settings.EMAIL_BACKEND.lower()


def mail_link(user: User) -> None:
    """Sends the link at once, or refuses. It bypasses the outbox, which would keep it in every backup."""
    text = (
        f"An administrator asks you to choose a password for the login {user} at {settings.EXCHANGE_NAME}. "
        f"The link works once, for {DAYS_VALID} days. Show it to nobody.\n\n{link_for(user)}\n\n"
        "If it has been used already, or you did not expect it, tell an officer.\n"
    )
    try:
        send_mail("[exdate] Choose your password", text, None, [user.email])
    except (OSError, ValueError) as error:
        raise Refusal(f"the link could not be sent to {user.email} ({error}): send a new one") from None

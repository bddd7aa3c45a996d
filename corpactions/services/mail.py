import logging
from collections.abc import Collection

from django.conf import settings
from django.core.mail import send_mass_mail
from django.db import transaction

from corpactions.queries.roles import Role, users_in

log = logging.getLogger(__name__)


def notify(role: Role, subject: str, text: str, path: str, *, but: Collection[int] = ()) -> None:
    """Writes to everyone in the role after the commit. The work stands even if the mail server is down."""
    addresses = users_in(role).exclude(pk__in=but).exclude(email="").values_list("email", flat=True)
    header, body = " ".join(f"[exdate] {subject}".split()), f"{text}\n\n{settings.BASE_URL}{path}\n"
    mails = [(header, body, None, [address]) for address in addresses]

    def send() -> None:
        try:
            send_mass_mail(mails)
        except (OSError, ValueError):
            log.exception("could not send mail: %s", header)

    transaction.on_commit(send)


def action_path(action_id: int) -> str:
    return f"/admin/corpactions/corporateaction/{action_id}/change/"

"""Puts mail into the outbox, from where `mail_delivery` sends it."""

import logging
from collections.abc import Collection, Iterable
from typing import NamedTuple

from django.conf import settings
from django.contrib.auth.models import User
from django.db import transaction
from django.utils import timezone

from corpactions.models import Mail, MailAttachment, MailDelivery, MailState
from corpactions.queries.roles import Role, require, users_in
from corpactions.services.mail_delivery import send_due
from products.errors import Refusal

log = logging.getLogger(__name__)


class File(NamedTuple):
    name: str
    data: bytes
    content_type: str = "application/pdf"


def queue(
    addresses: Iterable[str], subject: str, body: str, *, attachments: Iterable[File] = ()
) -> Mail | None:
    """Queues a separate mail to each address, in the caller's transaction.

    Returns None if there is no address. The text is kept for good, so it must hold no secret.
    """
    if not (recipients := list(dict.fromkeys(filter(None, addresses)))):
        return None
    now = timezone.now()
    with transaction.atomic():
        mail = Mail.objects.create(subject=" ".join(subject.split()), body=body, queued_at=now)
        MailAttachment.objects.bulk_create(MailAttachment(mail=mail, **f._asdict()) for f in attachments)
        MailDelivery.objects.bulk_create(
            MailDelivery(mail=mail, address=address, next_attempt_at=now) for address in recipients
        )
        if not settings.EMAIL_HOST:
            # With no server to wait for, it is printed at once, where the person who caused it is looking.
            transaction.on_commit(lambda: send_due(only=mail), robust=True)
    return mail


def notify(role: Role, subject: str, text: str, path: str, *, but: Collection[int] = ()) -> None:
    """Queues a mail with a link to `path` for everyone in the role, except the user ids in `but`."""
    addresses = users_in(role).exclude(pk__in=but).values_list("email", flat=True)
    queue(addresses, f"[exdate] {subject}", f"{text}\n\n{settings.BASE_URL}{path}\n")


def action_path(action_id: int) -> str:
    return f"/admin/corpactions/corporateaction/{action_id}/change/"


def send_again(*, actor: User, delivery_ids: Collection[int]) -> int:
    """Queues these deliveries for a new round of attempts, and returns how many it queued.

    For supervision. Each goes to its original address. Locks the deliveries, and refuses if all are sent or
    already queued.
    """
    require(actor, Role.SUPERVISION)
    with transaction.atomic():
        chosen = MailDelivery.objects.filter(pk__in=delivery_ids)
        ids = [row.pk for row in chosen.select_for_update() if row.can_be_sent_again]
        if not ids:
            raise Refusal("there is nothing to send again")
        MailDelivery.objects.filter(pk__in=ids).update(
            state=MailState.QUEUED, attempts=0, next_attempt_at=timezone.now()
        )
    log.info("%s queued the mail deliveries %s again", actor, ids)
    return len(ids)


def dismiss(*, actor: User, delivery_id: int) -> None:
    """Gives up on a failed delivery, which also clears its warning on the start page.

    For supervision. Locks the delivery, and refuses mail that has not failed.
    """
    require(actor, Role.SUPERVISION)
    with transaction.atomic():
        delivery = MailDelivery.objects.select_for_update().get(pk=delivery_id)
        if not delivery.is_undelivered:
            raise Refusal("only mail that could not be delivered can be dismissed")
        delivery.state, delivery.next_attempt_at = MailState.DISMISSED, None
        delivery.last_error += f" (dismissed by {actor})"
        delivery.save()

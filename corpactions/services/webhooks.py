"""Sets up members' webhooks. Each change goes into the history, but the secret never does."""

from datetime import datetime, timedelta

from django.conf import settings
from django.contrib.auth.models import User
from django.utils import timezone

from corpactions.models import Webhook, WebhookChannel
from corpactions.queries.roles import Role, require, require_administrator
from corpactions.queries.webhooks import latest_event_id
from corpactions.webhooks.addresses import Target
from corpactions.webhooks.signatures import new_secret
from products.errors import Refusal, located
from products.models import Member
from products.services.audit import hold_chain, operation

OVERLAP = timedelta(hours=24)


def add_webhook(*, actor: User, now: datetime, member: Member, url: str, cursor: int | None = None) -> str:
    """Creates a webhook, and returns the secret that will sign its posts.

    For an administrator or the command line. It gets the events after the id `cursor`, by default only new
    ones. Refuses a URL that we would never post to, or that the member has already.
    """
    require_administrator(actor)
    with located(field="url"):
        Target.of(url).check_without_resolving(settings.WEBHOOK_NETWORKS)
    with operation(actor=actor, now=now, reason="webhook added") as op:
        hold_chain()
        if member.webhooks.filter(url=url, stopped_at=None).exists():
            raise Refusal(f"{member} has a webhook with this URL already", field="url")
        return WebhookChannel.objects.create(
            webhook=op.save(Webhook(member=member, url=url)),
            secret=new_secret(),
            cursor=latest_event_id() if cursor is None else _checked_cursor(cursor),
            next_attempt_at=timezone.now(),
        ).secret


def send_again(*, actor: User, now: datetime, webhook_id: int, cursor: int) -> None:
    """Posts the events after the id `cursor` again, starting at once.

    For an administrator or supervision. Refuses a stopped webhook, and a cursor that would skip an event.
    """
    require(actor, Role.ADMINISTRATOR, Role.SUPERVISION)
    with operation(actor=actor, now=now, reason=f"sent again after event {cursor}") as op:
        channel = _lock(webhook_id)
        if _checked_cursor(cursor) > channel.cursor:
            raise Refusal(
                f"would skip events: the last that was accepted is {channel.cursor}", field="cursor"
            )
        channel.cursor, channel.failures, channel.next_attempt_at = cursor, 0, timezone.now()
        channel.save()
        op.save(channel.webhook)


def change_secret(*, actor: User, now: datetime, webhook_id: int, overlap: bool = True) -> str:
    """Gives the webhook a new secret, and returns it.

    For an administrator. With `overlap`, posts are also signed with the old one for a day.
    """
    require(actor, Role.ADMINISTRATOR)
    with operation(actor=actor, now=now, reason="secret changed") as op:
        channel = _lock(webhook_id)
        channel.former_secret = channel.secret if overlap else ""
        channel.former_secret_until = timezone.now() + OVERLAP if overlap else None
        channel.secret = new_secret()
        channel.save()
        op.save(channel.webhook)
    return channel.secret


def stop_webhook(*, actor: User, now: datetime, webhook_id: int) -> None:
    """Ends a webhook for good. For an administrator. The record of its deliveries stays."""
    require(actor, Role.ADMINISTRATOR)
    with operation(actor=actor, now=now, reason="webhook stopped") as op:
        op.save(_lock(webhook_id).webhook, stopped_at=now)


def _lock(webhook_id: int) -> WebhookChannel:
    channel = WebhookChannel.objects.select_for_update().get(pk=webhook_id)
    if channel.webhook.stopped_at:
        raise Refusal("this webhook has been stopped")
    return channel


def _checked_cursor(cursor: int) -> int:
    if not 0 <= cursor <= (latest := latest_event_id()):
        raise Refusal(f"must be from 0 to {latest}, the latest event", field="cursor")
    return cursor

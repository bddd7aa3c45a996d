"""Circulars and messages by mail, and the addresses that they go to."""

from collections.abc import Iterator
from datetime import datetime

from django.conf import settings
from django.contrib.auth.models import User
from django.core.exceptions import ValidationError
from django.core.validators import validate_email

from corpactions.documents.letters import circular_letter, message_letter
from corpactions.models import Circular, Message, Recipient
from corpactions.models.publications import LANGUAGES
from corpactions.queries.roles import Role, require, require_administrator
from corpactions.services import mail
from products.errors import Refusal
from products.models import Member
from products.services.audit import hold_chain, operation


def add_recipient(*, actor: User, now: datetime, member: Member, address: str, language: str) -> Recipient:
    """An administrator or the command line puts an address on file, or changes its language."""
    require_administrator(actor)
    address = address.strip()
    try:
        validate_email(address)
    except ValidationError:
        raise Refusal(f"{address[:80]!r} is not a mail address", field="address") from None
    if len(address) > 254 or not address.isprintable():
        raise Refusal("must be at most 254 printable characters", field="address")
    if language not in LANGUAGES:
        raise Refusal(f"must be one of {', '.join(LANGUAGES)}", field="language")
    with operation(actor=actor, now=now, reason="address put on file") as op:
        hold_chain()
        known = member.recipients.filter(address__iexact=address, removed_at=None).first()
        if known and known.language == language:
            return known
        return op.save(known or Recipient(member=member, address=address), language=language)


def remove_recipient(*, actor: User, now: datetime, recipient_id: int) -> None:
    """An administrator takes an address off the file. Mail that is queued still goes."""
    require(actor, Role.ADMINISTRATOR)
    with operation(actor=actor, now=now, reason="address removed") as op:
        hold_chain()
        if not (recipient := Recipient.objects.filter(pk=recipient_id, removed_at=None).first()):
            raise Refusal("this address has already been removed")
        op.save(recipient, removed_at=now)


def mail_circular(circular: Circular) -> None:
    """Queues it in the transaction that publishes it, so that both happen or neither."""
    for language, addresses in _addresses():
        link = f"{settings.BASE_URL}/circulars/{circular.slug}/?lang={language}"
        letter = circular_letter(circular.number, circular.documents[language], language, link)
        mail.queue(addresses, *letter, attachments=[_pdf_of(circular, language)])


def mail_message(message: Message) -> None:
    """The whole message is the mail's text. The circular that it follows, if any, is attached."""
    for language, addresses in _addresses():
        link = f"{settings.BASE_URL}/circulars/messages/{message.pk}/?lang={language}"
        attachments = [_pdf_of(message.circular, language)] if message.circular else []
        mail.queue(addresses, *message_letter(message.documents[language], link), attachments=attachments)


def _addresses() -> Iterator[tuple[str, list[str]]]:
    on_file = list(
        Recipient.objects.filter(removed_at=None).order_by("id").values_list("language", "address")
    )
    for language in LANGUAGES:
        if addresses := [address for spoken, address in on_file if spoken == language]:
            yield language, addresses


def _pdf_of(circular: Circular, language: str) -> mail.File:
    return mail.File(f"{circular.slug}-{language}.pdf", bytes(getattr(circular, f"pdf_{language}")))

"""Mails circulars and messages to members, and keeps their addresses."""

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
    """Adds an address for a member, or changes the language of one that it has.

    For an administrator or the command line. Refuses a malformed address and an unknown language.
    """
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
    """Stops mail to an address. For an administrator. Mail that is already queued still goes."""
    require(actor, Role.ADMINISTRATOR)
    with operation(actor=actor, now=now, reason="address removed") as op:
        hold_chain()
        if not (recipient := Recipient.objects.filter(pk=recipient_id, removed_at=None).first()):
            raise Refusal("this address has already been removed")
        op.save(recipient, removed_at=now)


def mail_circular(circular: Circular) -> None:
    """Queues the circular for every recipient. Call it in the transaction that publishes the circular."""
    for language, addresses in _addresses():
        link = f"{settings.BASE_URL}/circulars/{circular.slug}/?lang={language}"
        letter = circular_letter(circular.number, circular.documents[language], language, link)
        mail.queue(addresses, *letter, attachments=[_pdf_of(circular, language)])


def mail_message(message: Message) -> None:
    """Queues the message's text for every recipient, with the PDF of its circular if it has one."""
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

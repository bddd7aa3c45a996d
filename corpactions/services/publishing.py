"""Publishes circulars, messages and feed events, in the same transaction as the change that they report.

Publish last: from then until the commit, every other operation waits for the audit chain's lock.
"""

from collections.abc import Iterable

from corpactions.documents.circular import compose
from corpactions.documents.messages import Documents
from corpactions.documents.pdf import to_pdf
from corpactions.models import Circular, CorporateAction, EventKind, FeedEvent, Message, Revision
from corpactions.models.publications import LANGUAGES
from corpactions.queries.editions import edition_of, next_number
from corpactions.services.member_mail import mail_circular, mail_message
from products.errors import Refusal
from products.services.audit import Operation, hold_chain


def publish_circular(op: Operation, revision: Revision) -> Circular:
    """Numbers the circular of a signed revision, stores it in both languages, and queues it for mailing."""
    hold_chain()
    number = revision.announcement.circular or next_number(op.today)
    if Circular.objects.filter(number=number).exists():
        raise Refusal(f"circular {number} has already been published", field="circular")
    edition = edition_of(revision, op.today, number)
    documents = {language: compose(edition, language) for language in LANGUAGES}
    circular = Circular.objects.create(
        number=number,
        date=edition.date,
        action=revision.action,
        revision=revision,
        documents=documents,
        published_at=op.now,
        **{f"pdf_{language}": to_pdf(document) for language, document in documents.items()},
    )
    mail_circular(circular)
    return circular


def publish_event(
    op: Operation,
    kind: EventKind,
    action: CorporateAction,
    codes: Iterable[str],
    documents: Documents | None = None,
    circular: Circular | None = None,
) -> None:
    """Adds to the feed and, where there are documents, publishes them as the event's message.

    The event names the action's latest circular, unless another is given.
    """
    hold_chain()
    circular_id = (
        circular.pk if circular else action.circulars.order_by("id").values_list("id", flat=True).last()
    )
    about = {"kind": kind, "circular_id": circular_id, "product_codes": list(codes)}
    message = None
    if documents:
        message = Message.objects.create(**about, action=action, documents=documents, published_at=op.now)
        mail_message(message)
    announced = action if action.revision_id else None
    FeedEvent.objects.create(**about, action=announced, message=message, occurred_at=op.now)

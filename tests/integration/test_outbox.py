"""The outbox, against an SMTP server on loopback."""

from collections import Counter
from datetime import timedelta
from email import message_from_bytes, policy

import pytest
from aiosmtpd.controller import Controller
from django.contrib.auth.models import User
from django.db import transaction
from django.utils import timezone

from corpactions.models import MailAttachment, MailDelivery
from corpactions.queries.mail import waiting_mail
from corpactions.queries.roles import Role
from corpactions.services import mail
from corpactions.services.mail_delivery import MAX_ATTEMPTS, send_due
from products.errors import Refusal
from tests.processes import free_port
from tests.staff import client_of, user_in

OUTBOX = "/admin/corpactions/maildelivery/"
FIRST, SECOND, THIRD = ADDRESSES = [f"officer{number}@exchange.example" for number in (1, 2, 3)]
LINK = "https://exdate.example/approvals/7/"


class Inbox:
    def __init__(self):
        self.mails, self.unknown, self.is_filtering = [], set(), False

    async def handle_RCPT(self, server, session, envelope, address, options):  # noqa: N802
        if address in self.unknown:
            return "550 No such mailbox"
        envelope.rcpt_tos.append(address)
        return "250 OK"

    async def handle_DATA(self, server, session, envelope):  # noqa: N802
        if self.is_filtering:
            return "554 Suspicious link"
        self.mails.append(message_from_bytes(envelope.content, policy=policy.default))
        return "250 OK"

    @property
    def recipients(self):
        return [message["To"] for message in self.mails]


@pytest.fixture(scope="module")
def smtp():
    server = Controller(Inbox(), hostname="127.0.0.1", port=free_port(), server_hostname="localhost")
    server.start()
    yield server
    server.stop()


@pytest.fixture
def inbox(smtp, settings, db):
    settings.EMAIL_BACKEND = "django.core.mail.backends.smtp.EmailBackend"
    settings.EMAIL_HOST, settings.EMAIL_PORT, settings.EMAIL_USE_TLS = smtp.hostname, smtp.port, False
    smtp.handler.__init__()
    return smtp.handler


def after_the_pause():
    waiting_mail().update(next_attempt_at=timezone.now())
    send_due()


def states():
    return list(MailDelivery.objects.order_by("id").values_list("state", flat=True))


def test_a_refused_address_holds_up_nobody_and_is_tried_again(inbox, client):
    inbox.unknown = {FIRST}
    mail.queue(ADDRESSES, "To sign", "Please.")

    send_due()
    send_due()
    assert inbox.recipients == [SECOND, THIRD]
    assert MailDelivery.objects.get(address=FIRST).attempts == 1
    assert "exdate_undelivered_mails 1.0" in client.get("/metrics").text
    assert "550 No such mailbox" in client_of(user_in(Role.AUDITOR)).get(OUTBOX).text

    inbox.unknown = set()
    after_the_pause()
    assert inbox.recipients == [SECOND, THIRD, FIRST]
    assert "exdate_undelivered_mails 0.0" in client.get("/metrics").text


def test_an_alarm_outlasts_a_server_that_is_down(inbox, desk, settings, smtp):
    User.objects.filter(pk=desk.supervisor.pk).update(email=FIRST)
    desk.announce()
    settings.EMAIL_PORT = free_port()
    desk.at("2026-03-17 18:00").sweep()

    pauses = []
    for _ in range(11):
        began = timezone.now()
        after_the_pause()
        next_attempt_at = MailDelivery.objects.get().next_attempt_at
        # The pause was set at some moment of the attempt.
        pauses.append((next_attempt_at - timezone.now(), next_attempt_at - began))
    expected = [10, 20, 40, 80, 160, 320, 640, 1280, 2560, 3600, 3600]
    assert all(low <= timedelta(seconds=s) <= high for (low, high), s in zip(pauses, expected, strict=True))

    settings.EMAIL_PORT = smtp.port
    after_the_pause()
    assert [m["Subject"] for m in inbox.mails] == ["[exdate] Blocked: Ash AG: Rights issue, ex 2026-03-18"]


def test_mail_of_work_that_is_rolled_back_is_never_sent(inbox):
    with transaction.atomic():
        mail.queue(ADDRESSES, "Signed", "It is not.")
        transaction.set_rollback(True)

    send_due()

    assert inbox.mails == []


def test_an_attachment_is_stored_once_and_reaches_everyone(inbox):
    pdf = b"%PDF-1.7\n" + bytes(range(256))
    mail.queue([*ADDRESSES, FIRST, ""], "Müller\nBcc: x", "Anbei.", attachments=[mail.File("1-26.pdf", pdf)])

    send_due()

    assert (MailAttachment.objects.count(), inbox.recipients) == (1, ADDRESSES)
    assert {m["Subject"] for m in inbox.mails} == {"Müller Bcc: x"}
    files = Counter((f.get_filename(), f.get_content()) for m in inbox.mails for f in m.iter_attachments())
    assert files == {("1-26.pdf", pdf): 3}
    assert len({m["Message-ID"] for m in inbox.mails}) == 3


def test_a_malformed_address_fails_alone(inbox):
    mail.queue(["a@exchange.example\nBcc: b@exchange.example", "two@at@signs", FIRST], "Subject", "Text")

    send_due()

    assert (states(), inbox.recipients) == (["retrying", "retrying", "sent"], [FIRST])


def test_a_refused_text_shows_on_no_page(inbox):
    inbox.is_filtering = True
    delivery = mail.queue([FIRST], "To sign", LINK).deliveries.get()
    send_due()
    supervisor = client_of(user_in(Role.SUPERVISION))
    for path in (OUTBOX, f"{OUTBOX}export/", f"{OUTBOX}{delivery.pk}/change/"):
        page = supervisor.get(path).getvalue().decode()
        assert "554 Suspicious link" in page
        assert LINK not in page
    assert supervisor.get(OUTBOX, {"mail__body__contains": "approvals"}).status_code == 400

    inbox.is_filtering = False
    after_the_pause()

    assert inbox.mails[0].get_content().strip() == LINK


def test_what_was_given_up_can_be_sent_again(inbox):
    inbox.unknown = {FIRST}
    mail.queue([FIRST], "To sign", "Please.")
    MailDelivery.objects.update(attempts=MAX_ATTEMPTS - 1)
    send_due()
    assert states() == ["failed"]

    inbox.unknown = set()
    supervisor = user_in(Role.SUPERVISION)
    assert "1 mail is queued again." in client_of(supervisor).post(f"{OUTBOX}send-again/", follow=True).text
    send_due()

    assert (states(), inbox.recipients) == (["sent"], [FIRST])
    with pytest.raises(Refusal, match="nothing to send again"):
        mail.send_again(actor=supervisor, delivery_ids=MailDelivery.objects.values_list("pk", flat=True))


def test_supervision_dismisses_mail_and_an_administrator_sees_none(inbox):
    inbox.unknown = {FIRST}
    delivery = mail.queue([FIRST], "To sign: a merger", "Please.").deliveries.get()
    send_due()
    administrator = client_of(user_in(Role.ADMINISTRATOR))

    assert administrator.get(OUTBOX).status_code == 403
    assert administrator.post(f"{OUTBOX}{delivery.pk}/dismiss/").status_code == 403
    client_of(user_in(Role.SUPERVISION, name="supervisor")).post(f"{OUTBOX}{delivery.pk}/dismiss/")

    assert states() == ["dismissed"]

import pytest
from django.core.management import call_command

from corpactions.models import Recipient
from corpactions.queries.roles import Role
from corpactions.services.mail_delivery import send_due
from products.errors import Refusal
from tests.staff import client_of, user_in

ENGLISH, GERMAN = "ops@alpha.example", "abwicklung@bravo.example"


@pytest.fixture
def mail_to(desk, mailoutbox):
    call_command("add_recipient", "alpha", ENGLISH)
    call_command("add_recipient", "BRAVO", GERMAN, "--language", "de")

    def mail_to(address):
        send_due()
        return [mail for mail in mailoutbox if address in mail.recipients()]

    return mail_to


def test_a_circular_goes_to_each_address_alone_in_its_language_with_its_pdf(desk, mail_to):
    circular = desk.announce().circulars.get()
    [english], [german] = mail_to(ENGLISH), mail_to(GERMAN)
    assert (english.recipients(), german.recipients()) == ([ENGLISH], [GERMAN])
    assert english.subject.startswith("Circular 001/26: ")
    assert german.subject.startswith("Rundschreiben 001/26: ")
    assert tuple(english.attachments[0]) == ("001-26-en.pdf", bytes(circular.pdf_en), "application/pdf")
    assert tuple(german.attachments[0]) == ("001-26-de.pdf", bytes(circular.pdf_de), "application/pdf")


def test_a_message_goes_out_whole_and_its_link_leads_to_it(desk, mail_to, client, settings):
    action = desk.run(desk.announce())
    english, german = mail_to(ENGLISH), mail_to(GERMAN)
    assert len(english) == len(german) == 1 + action.messages.count()
    # R = 0.95, and the future's size is 100 / 0.95.
    assert all(figure in english[1].body for figure in ("0.95000000", "105.2632"))
    assert all(figure in german[1].body for figure in ("0,95000000", "105,2632"))
    assert "105,2632" in client.get(german[1].body.split()[-1].removeprefix(settings.BASE_URL)).text


def test_nothing_goes_out_before_the_second_signature(desk, mail_to):
    desk.approve(desk.draft(), signatures=1)
    assert mail_to(ENGLISH) == []


def test_an_administrator_changes_the_language_and_removes_an_address(desk, mail_to):
    client, pages = client_of(user_in(Role.ADMINISTRATOR)), "/admin/corpactions/recipient"
    english, german = Recipient.objects.order_by("id")
    client.post(f"{pages}/add/", {"member": english.member_id, "address": ENGLISH.upper(), "language": "de"})
    client.post(f"{pages}/{german.pk}/remove/")
    desk.announce()
    assert [mail.subject[:13] for mail in mail_to(ENGLISH)] == ["Rundschreiben"]
    assert mail_to(GERMAN) == []


@pytest.mark.parametrize(
    "address", ["ops", "a@alpha.example, b@alpha.example", "a@alpha.example\nBcc: b@c.example"]
)
def test_what_is_not_one_address_is_refused(desk, address):
    with pytest.raises(Refusal, match="is not a mail address"):
        call_command("add_recipient", "ALPHA", address)

import threading
from concurrent.futures import ThreadPoolExecutor
from contextlib import ExitStack, closing
from datetime import timedelta
from ipaddress import ip_network

import pytest
from django.apps import apps
from django.core.management import call_command
from django.db import connection
from django.utils import timezone
from standardwebhooks import Webhook as Verifier
from standardwebhooks.webhooks import WebhookVerificationError

from corpactions import tasks
from corpactions.models import FeedEvent, Mail, Status, Webhook, WebhookAttempt, WebhookChannel
from corpactions.queries.roles import Role
from corpactions.services import webhook_delivery, webhooks
from corpactions.services.webhook_delivery import post_due
from corpactions.slow_tasks import route
from products.errors import Refusal
from tests.members import BackOffice
from tests.processes import wait_for
from tests.receivers import Fence, Receiver, running
from tests.staff import client_of, user_in

PAGES = "/admin/corpactions/webhook"


@pytest.fixture(autouse=True)
def fence(monkeypatch, settings):
    settings.WEBHOOK_NETWORKS = [ip_network("127.0.0.0/8")]
    return Fence(monkeypatch)


@pytest.fixture
def hook(desk, fence, capsys):
    """Gives a member a receiver and a webhook to it."""
    with ExitStack() as servers:

        def hook(member="ALPHA", *options):
            receiver = servers.enter_context(running(fence.admit(Receiver())))
            capsys.readouterr()
            call_command("add_webhook", member, receiver.url, *options)
            receiver.secret, receiver.webhook = capsys.readouterr().out.strip(), Webhook.objects.latest("id")
            return receiver

        yield hook


@pytest.fixture
def administrator(desk):
    return user_in(Role.ADMINISTRATOR)


def event_ids():
    return list(FeedEvent.objects.order_by("id").values_list("id", flat=True))


def end_the_pauses():
    WebhookChannel.objects.update(next_attempt_at=timezone.now())


def test_every_event_arrives_signed_in_order_and_as_the_api_gives_it(desk, hook):
    receiver = hook()
    desk.run(desk.announce())
    post_due()
    post_due()
    verified = [Verifier(receiver.secret).verify(post.body, post.headers) for post in receiver.posts]
    assert verified == BackOffice("ALPHA").all("events/")
    assert len({post.headers["webhook-id"] for post in receiver.posts}) == len(verified) >= 4


def test_it_begins_after_its_cursor_and_by_default_with_new_events(desk, hook):
    desk.run(desk.announce())
    later, new = hook("ALPHA", "--cursor", str(event_ids()[1])), hook("BRAVO")
    post_due()
    assert (later.ids, new.ids) == (event_ids()[2:], [])


def test_a_failure_holds_back_what_follows_and_the_pauses_grow(desk, hook):
    desk.supervisor.email = "desk@exchange.example"
    desk.supervisor.save()
    receiver, pauses = hook(), []
    receiver.respond = lambda handler: 503
    desk.run(desk.announce())
    for _ in range(10):
        end_the_pauses()
        post_due()
        pause = WebhookChannel.objects.get().next_attempt_at - WebhookAttempt.objects.latest("id").ended_at
        pauses.append(pause.total_seconds())
    post_due()
    assert pauses == [3, 6, 12, 24, 48, 96, 192, 384, 600, 600]
    assert Mail.objects.filter(subject__contains="ALPHA is not getting its webhooks").count() == 1
    receiver.respond = lambda handler: 200
    end_the_pauses()
    post_due()
    assert receiver.ids == event_ids()[:1] * 10 + event_ids()


def test_a_server_that_hangs_holds_up_no_other_member(desk, hook, monkeypatch):
    """ALPHA answers only once BRAVO has every event, also those that fall due after the run's time."""
    monkeypatch.setattr(webhook_delivery, "RUN_SECONDS", 0.001)
    monkeypatch.setattr(webhook_delivery, "SLOW_SECONDS", 0.5)
    hanging, quick, served = hook("ALPHA"), hook("BRAVO"), threading.Event()
    desk.run(desk.announce())
    everything = event_ids()
    hanging.respond = lambda handler: 200 if served.wait(8) else 500
    quick.respond = lambda handler: (quick.ids == everything and served.set()) or 200
    post_due()
    assert quick.ids == everything
    assert hanging.webhook.attempts.earliest("id").status == 200


def test_a_server_that_hangs_holds_up_no_adjustment(committed_desk, fence, monkeypatch, settings):
    """The worker's task runs on a connection of its own, and ALPHA's first post lasts the whole night."""
    monkeypatch.setattr(webhook_delivery, "ANSWER_SECONDS", 600)
    monkeypatch.setattr(webhook_delivery, "RUN_SECONDS", 600)
    desk, morning = committed_desk, threading.Event()
    assert route("post_webhooks", task=tasks.post_webhooks) == {"queue": settings.OUTSIDE_QUEUE}

    def worker():
        with closing(connection):
            tasks.post_webhooks()

    with running(fence.admit(Receiver())) as hanging, running(fence.admit(Receiver())) as quick:
        hanging.respond = lambda handler: morning.wait() and 200
        call_command("add_webhook", "ALPHA", hanging.url)
        call_command("add_webhook", "BRAVO", quick.url)
        action = desk.announce()
        with ThreadPoolExecutor() as threads:
            posting = threads.submit(worker)
            try:
                wait_for(lambda: hanging.posts, "the post that hangs")
                assert desk.run(action).status == Status.APPLIED
                wait_for(lambda: quick.ids == event_ids(), "the other member's events")
                assert not WebhookAttempt.objects.filter(webhook__member__code="ALPHA").exists()
            finally:
                morning.set()
            posting.result()


def test_the_address_is_judged_at_each_connection(desk, hook, fence, settings):
    hook()
    desk.announce()
    settings.WEBHOOK_NETWORKS = []
    post_due()
    assert "neither a public address" in WebhookAttempt.objects.get().error
    assert fence.attempts == []


@pytest.mark.parametrize(
    ("arguments", "told"),
    [
        (["ALPHA", "https://127.0.0.1/"], "neither a public address"),
        (["ALPHA", "http://member.example/"], "must use HTTPS"),
        (["ZULU", "https://member.example/"], "no member 'ZULU'"),
        (["ALPHA", "https://member.example/", "--cursor", "99"], "must be from 0 to 0"),
    ],
)
def test_what_the_command_refuses(desk, settings, arguments, told):
    settings.WEBHOOK_NETWORKS = []
    with pytest.raises(Refusal, match=told):
        call_command("add_webhook", *arguments)
    assert not Webhook.objects.exists()


def test_supervision_sends_again_from_a_cursor_but_cannot_skip(desk, hook):
    receiver, client = hook(), client_of(desk.supervisor)
    desk.run(desk.announce())
    page, ids = f"{PAGES}/{receiver.webhook.pk}/send-again/", event_ids()
    assert "Would skip events" in client.post(page, {"cursor": ids[1]}).text
    post_due()
    client.post(page, {"cursor": ids[1]})
    post_due()
    assert receiver.ids == ids + ids[2:]
    assert receiver.webhook.history.first().history_user == desk.supervisor


def test_sending_again_while_a_post_is_under_way_is_not_undone(desk, hook, monkeypatch):
    desk.run(desk.announce())
    receiver, record = hook("ALPHA", "--cursor", str(event_ids()[-2])), webhook_delivery._record

    def rewind_first(channel, answer):
        monkeypatch.setattr(webhook_delivery, "_record", record)
        webhooks.send_again(**desk.by(), webhook_id=channel.pk, cursor=0)
        record(channel, answer)

    monkeypatch.setattr(webhook_delivery, "_record", rewind_first)
    post_due()
    assert receiver.ids == event_ids()[-1:] + event_ids()


@pytest.mark.parametrize("overlap", [True, False])
def test_changing_the_secret(desk, hook, administrator, overlap):
    receiver = hook()
    page = client_of(administrator).post(f"{PAGES}/{receiver.webhook.pk}/secret/", {"overlap": overlap})
    desk.announce()
    post_due()

    def verifies(secret):
        try:
            return bool(Verifier(secret).verify(receiver.posts[0].body, receiver.posts[0].headers))
        except WebhookVerificationError:
            return False

    assert (verifies(page.context["secret"]), verifies(receiver.secret)) == (True, overlap)
    tomorrow = timezone.now() + timedelta(hours=25)
    assert WebhookChannel.objects.get().secrets_at(tomorrow) == [page.context["secret"]]


def test_the_secret_is_in_no_page_and_no_history(desk, hook, administrator):
    receiver, client = hook(), client_of(administrator)
    row = f"{receiver.webhook.pk}/"
    pages = [
        client.get(f"{PAGES}/{page}").getvalue()
        for page in ("", "export/", f"{row}change/", f"{row}history/")
    ]
    history = apps.get_model("corpactions", "HistoricalWebhook").objects.values()
    assert receiver.secret[6:] not in repr([pages, list(history)])


def test_a_stopped_webhook_gets_nothing(desk, hook, administrator):
    receiver = hook()
    client_of(administrator).post(f"{PAGES}/{receiver.webhook.pk}/stop/")
    desk.announce()
    post_due()
    assert receiver.posts == []

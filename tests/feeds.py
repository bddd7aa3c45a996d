"""A system that delivers, as the API sees it."""

from io import StringIO
from types import SimpleNamespace

from django.core.management import call_command
from django.test import Client

from corpactions.models import FeedEvent, FeedToken, InboxItem, Upload, UploadState
from corpactions.models.uploads import QUEUED
from corpactions.services.drafting import keep_notice
from corpactions.services.member_mail import add_recipient
from corpactions.services.uploading import new_upload, run_next_upload, store
from corpactions.services.webhooks import add_webhook
from products.files import Options
from products.models import Member
from products.queries import clock
from products.services.audit import COMMAND_LINE, operation, service_account


def work():
    """What the worker does, in this process."""
    for _ in range(Upload.objects.filter(state__in=QUEUED).count()):
        run_next_upload(now=clock.now())


def feed_token(name, *kinds, holders=()):
    options = [*(f"--kind={kind}" for kind in kinds), *(f"--holder={holder}" for holder in holders)]
    call_command("issue_feed_token", name, *options, stdout=(printed := StringIO()))
    return printed.getvalue().strip()


class Feed:
    def __init__(self, *arguments, token=None, **options):
        self.token = token or feed_token(*arguments, **options)
        self.client = Client(headers={"Authorization": f"Bearer {self.token}"})

    def post(self, kind, body, headers=None, **query):
        return self.client.post(
            f"/api/v1/feeds/{kind}/", body, "text/csv", headers=headers, query_params=query
        )

    def state_of(self, response):
        return self.client.get(response["Location"]).json()

    def deliver(self, *arguments, **query):
        response = self.post(*arguments, **query)
        assert response.status_code == 202, response.content
        work()
        return self.state_of(response)


def connect_everything():
    """A row for each page about feeds, webhooks and recipients. Nothing is posted to anyone."""
    by = {"actor": service_account(COMMAND_LINE), "now": clock.now()}
    feed_token("custodian", "notices")
    token, member = FeedToken.objects.latest("id"), Member.objects.earliest("id")
    notice = keep_notice(actor=token.account, now=by["now"], name="notices", data=b'{"kind": "split"}')
    with operation(**by, reason="notice delivered") as op:
        op.save(InboxItem(source=notice, feed=token.name))
    unread = new_upload(**by, kind="notices", name="notices", options=Options(), check=False)
    unread.state, unread.digest = UploadState.REFUSED, "0"
    add_recipient(**by, member=member, address="ops@alpha.example", language="en")
    add_webhook(**by, member=member, url="https://alpha.example/events")
    attempt = {"ended_at": by["now"], "milliseconds": 12, "status": 503, "error": "answered 503"}
    member.webhooks.get().attempts.create(event=FeedEvent.objects.latest("id"), **attempt)
    return SimpleNamespace(token=token, unread_notice=store(unread, [b"?"]))

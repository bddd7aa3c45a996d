"""A small book and the people who work on it, on a simulated clock."""

from datetime import datetime
from decimal import Decimal
from io import BytesIO
from textwrap import dedent
from zoneinfo import ZoneInfo

import pytest

from corpactions.models import CLOSE, CorporateAction
from corpactions.queries.due import due_shares
from corpactions.rehearsal.cast import Cast
from corpactions.services import drafting, pricing
from corpactions.services.advancing import advance_share
from corpactions.services.loading import load_file
from products.files import Options
from products.models import AuditLink, Rehearsal, Series
from products.queries import clock
from tests.snapshots import built

ASH, OAK = "DE000ASH0001", "DE000OAK0000"
SERIES = "product,expiry,call_put,strike,version"
HEADERS = {
    "products": "code,type,underlying_isin,underlying_name,market,currency,contract_size",
    "series": SERIES,
    "positions": f"date,member,account,{SERIES},long,short",
    "settlement_prices": f"date,{SERIES},price",
    "closing_prices": "date,isin,price,currency",
    "orders": f"date,order_id,member,kind,{SERIES},side,quantity,price",
}
# At a close of 40: R = 4/5 × (1 − 30/40) + 30/40 = 0.95.
RIGHTS = {
    "company": "Ash AG",
    "isin": ASH,
    "kind": "rights_issue",
    "currency": "EUR",
    "terms": {"held": "4", "offered": "1", "subscription_price": "30"},
    "last_cum_date": "2026-03-17",
    "ex_date": "2026-03-18",
    "products": ["ASH", "ASHF"],
    "successors": [{"replaces": "ASHF", "code": "ASHG", "contract_size": "100"}],
}


def frankfurt(moment):
    return datetime.fromisoformat(moment).replace(tzinfo=ZoneInfo("Europe/Berlin"))


def sweep():
    """What the worker does, in this process."""
    now = clock.now()
    for share_id in due_shares(now):
        advance_share(share_id=share_id, now=now)


class Desk:
    def __init__(self):
        self.now = frankfurt("2026-03-10 09:00")
        Rehearsal.objects.create(clock_at=self.now)
        self.cast = Cast.assemble(self.now)
        self.supervisor = self.cast.supervisor
        self.officers = [self.cast.first_officer, self.cast.second_officer]

    def at(self, moment):
        self.now = frankfurt(moment)
        Rehearsal.objects.update(clock_at=self.now)
        return self

    def by(self, user=None):
        """The arguments that every service begins with."""
        return {"actor": user or self.supervisor, "now": self.now}

    def load(self, kind, rows, *, header=None, **options):
        text = f"{header or HEADERS[kind]}\n{dedent(rows).strip()}\n"
        stream = BytesIO(text.encode())
        return load_file(
            **self.by(), kind=kind, stream=stream, name=f"{kind}.csv", options=Options(**options)
        )

    def list_share(self, code="ASH", isin=ASH, name="Ash AG", *, day="2026-03-17", priced=True):
        """A call, a put and a future, held by ALPHA against BRAVO, with the day's prices and a quote."""
        call, put, future = (
            f"{code},2026-12-18,C,40,0",
            f"{code},2026-12-18,P,36,0",
            f"{code}F,2026-12-18,,,0",
        )
        share = f"{isin},{name},XETR,EUR,100"
        self.load("products", f"{code},option,{share}\n{code}F,future,{share}")
        self.load("series", f"{call}\n{put}\n{future}")
        held = [
            ("ALPHA", call, 10, 0),
            ("BRAVO", call, 0, 10),
            ("ALPHA", future, 2, 7),
            ("BRAVO", future, 5, 0),
        ]
        self.load(
            "positions", "\n".join(f"2026-03-09,{m},P1,{s},{long},{short}" for m, s, long, short in held)
        )
        self.load("orders", f"2026-03-09,{code}-1,BRAVO,quote,{future},sell,5,41")
        if priced:
            self.load("settlement_prices", f"{day},{call},3.20\n{day},{put},1.10\n{day},{future},40.50")

    def draft(self, **changes):
        return drafting.capture(**self.by(), content=RIGHTS | changes)

    def approve(self, action, signatures=2):
        return self.cast.approve(self.now, action, signatures=signatures)

    def announce(self, **changes):
        return self.approve(self.draft(**changes))

    def confirm(self, action, value="40", term=CLOSE, reason=""):
        price = {"action_id": action.pk, "term": term, "value": Decimal(value), "reason": reason}
        pricing.enter_price(**self.by(), **price)
        pricing.confirm_price(**self.by(self.officers[0]), **price)

    def sweep(self):
        sweep()

    def run(self, action, close="40"):
        """Takes an announced action through the close of its last cum day and the start of its ex date."""
        self.at(f"{action.last_cum_date} 18:00")
        if close:
            self.confirm(action, close)
        self.sweep()
        self.at(f"{action.ex_date} 00:00").sweep()
        return fresh(action)


def desk_with_ash():
    desk = Desk()
    desk.list_share()
    desk.first_state = state_of(desk)
    return desk


def shared_fixture(prepare):
    """Makes a fixture of `prepare(desk)`, which runs once: after that, what it wrote is copied in.

    Where another fixture has changed the desk's book first, a copy would undo that, so `prepare` runs again.
    """

    def build():
        desk = built(desk_with_ash)
        return prepare(desk), desk

    @pytest.fixture(name=prepare.__name__)
    def fixture(desk):
        if state_of(desk) != desk.first_state:
            return prepare(desk)
        result, prepared = built(build)
        vars(desk).update(vars(prepared))
        return result

    return fixture


def state_of(desk):
    """Every write ends in a link of the audit chain."""
    return desk.now, AuditLink.objects.latest("number").digest


def fresh(action):
    return CorporateAction.objects.get(pk=action.pk)


def terms_of(code, call_put=""):
    """Strike, version and size of the product's first series of that kind."""
    series = Series.objects.filter(product__code=code, call_put=call_put).earliest("id")
    return series.strike, series.version, series.contract_size

"""Walks the days. Each has its start-of-day tasks, its notices, its rows and prices, and its close."""

from collections.abc import Callable
from dataclasses import dataclass, field
from datetime import date, datetime, time, timedelta

from django.conf import settings
from django.db import IntegrityError
from django.db.models import Q
from django.utils import timezone

from corpactions.models import CorporateAction, EventKind, FeedEvent, Stage, Status, WindDown
from corpactions.models.actions import AWAITED
from corpactions.queries.due import due_shares
from corpactions.rehearsal.cast import Cast
from corpactions.rehearsal.script import DAILY_KINDS, REFERENCE_KINDS, Script, ScriptedNotice
from corpactions.services import drafting
from corpactions.services.loading import load_file
from products.errors import Refusal, located
from products.files import Options
from products.management.base import opened
from products.models import Rehearsal, Underlying
from products.queries.clock import exchange_close, market_close
from products.queries.clock import now as business_now

MORNING = time(9)


def at(day: date, clock: time) -> datetime:
    return datetime.combine(day, clock, timezone.get_default_timezone())


def mark_rehearsal(first_day: date, *, is_demo: bool = False) -> datetime:
    try:
        Rehearsal.objects.create(is_demo=is_demo, clock_at=at(first_day, time.min))
    except IntegrityError:
        raise Refusal("a replay needs an empty database: set EXDATE_HOME to a new folder") from None
    return at(first_day, time.min)


@dataclass
class Replay:
    cast: Cast
    sweep: Callable[[], None]
    report: Callable[[str], None]
    refusals: list[str] = field(default_factory=list)
    _reported: int = 0
    snapshots: bool = False  # each day's positions are the whole book

    def open_book(self, script: Script, day: date) -> None:
        now = self.set_clock(at(day, time.min))
        for kind in REFERENCE_KINDS:
            self._load(now, script, kind, None)

    def walk(self, script: Script, day: date, until: date) -> datetime:
        """Skips the days on which nothing can happen. Returns the close of the last day."""
        busy_days = script.days
        while day <= until:
            self._live_through(script, day)
            day += timedelta(1)
            if not _work_ahead():
                day = min((busy for busy in busy_days if busy >= day), default=date.max)
        return self.set_clock(max(business_now(), exchange_close(until)))

    def set_clock(self, now: datetime) -> datetime:
        Rehearsal.objects.update(clock_at=now)
        return now

    def run_tasks(self, now: datetime) -> None:
        if due_shares(self.set_clock(now)):
            self.sweep()
        for event in FeedEvent.objects.filter(id__gt=self._reported).order_by("id"):
            self.report(_line(event))
            self._reported = event.pk

    def _live_through(self, script: Script, day: date) -> None:
        self.run_tasks(at(day, time.min))
        for notice in script.notices:
            if notice.day == day:
                self._announce(self.set_clock(at(day, min(MORNING, settings.CLOSE_OF_TRADING))), notice)
        to_price = CorporateAction.objects.awaited().filter(last_cum_date__lte=day).in_order()
        needs_closes = to_price.exists() or day in script.row_days.get("closing_prices", ())
        now = self.set_clock(_last_close(day) if needs_closes else exchange_close(day))
        for kind in DAILY_KINDS:
            if kind == "positions":
                self.load_positions(now, script, day)
            elif day in script.row_days.get(kind, ()):
                self._load(now, script, kind, day)
        for action in to_price:
            self._price(now, action)
        self.run_tasks(now)

    def load_positions(self, now: datetime, script: Script, day: date) -> None:
        if day in script.row_days.get("positions", ()):
            self._load(now, script, "positions", day)

    def _price(self, now: datetime, action: CorporateAction) -> None:
        def tell(what: str, words: str) -> None:
            self.report(f"{timezone.localdate(now)}  {action.circular:6}  {what:19}  {words}")

        try:
            with located(source=f"circular {action.circular}"):
                self.cast.confirm_prices(now, action)
                self.cast.confirm_fair_values(now, action)
                for words in self.cast.confirm_rates(now, action):
                    tell("rate assumed", words)
                for words in self.cast.waive_price_doubts(now, action):
                    tell("hold waived", words)
        except Refusal as refusal:
            self._note(refusal)

    def _announce(self, now: datetime, notice: ScriptedNotice) -> None:
        """A notice that is refused does not stop the others."""
        actor, name = self.cast.supervisor, notice.name.rpartition("/")[2]
        try:
            with located(source=notice.name):
                source = drafting.keep_notice(actor=actor, now=now, name=name, data=notice.data)
                action = self.cast.approve(
                    now, drafting.draft_from_notice(actor=actor, now=now, source=source)
                )
                self.cast.start_successors_on_ex_date(now, action)
        except Refusal as refusal:
            self._note(refusal)

    def _load(self, now: datetime, script: Script, kind: str, day: date | None) -> None:
        if path := script.files.get(kind):
            with opened(path) as stream:
                actor, name = self.cast.supervisor, str(path)
                load_file(
                    actor=actor,
                    now=now,
                    kind=kind,
                    stream=stream,
                    name=name,
                    options=Options(snapshot=self.snapshots and kind == "positions"),
                    only_date=day,
                )

    def _note(self, refusal: Refusal) -> None:
        if str(refusal) not in self.refusals:
            self.refusals.append(str(refusal))


def _last_close(day: date) -> datetime:
    """The moment at which the exchange and every home market have closed on that day."""
    markets = Underlying.objects.values_list("market", flat=True).distinct()
    return max([exchange_close(day), *(market_close(day, market) for market in markets)])


def _work_ahead() -> bool:
    reversing = Q(status=Status.APPLIED, reversal_date__isnull=False)
    return (
        CorporateAction.objects.filter(Q(status__in=AWAITED) | reversing).exists()
        or WindDown.objects.filter(stage__in=[Stage.RUNNING, Stage.HALTED]).exists()
    )


def _line(event: FeedEvent) -> str:
    day, circular = timezone.localdate(event.occurred_at), event.circular.number if event.circular else ""
    line = f"{day}  {circular:6}  {event.get_kind_display().lower():19}  {', '.join(event.product_codes)}"
    if event.kind == EventKind.DETERMINED and event.action and not event.action.is_settlement:
        result = event.action.determinations.filter(operation=event.operation).get()
        line += f"  R = {result.r_factor:f}" if result.r_factor else "  the rights are worthless"
    return line

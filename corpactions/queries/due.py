"""What the clock asks for. The database says so, and no timer holds anything that could be lost."""

from datetime import date, datetime

from django.db.models import Exists, OuterRef, Q, QuerySet

from corpactions.calc.purposes import Purpose
from corpactions.models import CorporateAction, Revision, Stage, Status, WindDown
from corpactions.models.actions import AWAITED, ActionQuerySet
from products.calendars import book_day
from products.models import Position
from products.queries.clock import business_date, exchange_close, last_closed_date, market_close
from products.vocabulary import ProductStatus


def determination_time(market: str, last_cum_date: date, ex_date: date) -> datetime:
    """When both have closed: the last cum day on the home market, and the book day on the exchange."""
    return max(market_close(last_cum_date, market), exchange_close(book_day(ex_date)))


def due_actions(now: datetime) -> ActionQuerySet:
    """Those whose next step should be taken now: determining, applying, correcting or reversing."""
    today = business_date(now)
    undetermined = Q(status__in=[Status.SUBMITTED, Status.ANNOUNCED], last_cum_date__lte=today)
    keys = ("underlying__market", "last_cum_date", "ex_date")
    nights = CorporateAction.objects.filter(undetermined).values_list(*keys).distinct()
    closed = [Q(*zip(keys, night, strict=True)) for night in nights if determination_time(*night) <= now]
    return CorporateAction.objects.filter(
        (undetermined & Q.create([Q(pk=None), *closed], Q.OR))
        | Q(status=Status.DETERMINED, ex_date__lte=today)
        | Q(pending_correction__in=due_corrections(today))
        | Q(status=Status.APPLIED, reversal_date__lte=today)
    )


def due_corrections(today: date) -> QuerySet[Revision]:
    """One with no day of its own is due as soon as it is signed."""
    return Revision.objects.filter(purpose=Purpose.CORRECT).exclude(effective_date__gt=today)


def actions_to_visit(now: datetime) -> ActionQuerySet:
    """The due ones, and those whose block or suspension may have to be lifted."""
    lifted = Q(suspended=True) & ~Q(status=Status.DRAFT)
    return due_actions(now) | CorporateAction.objects.filter(lifted | Q(blocked_at__isnull=False))


def overdue_actions(now: datetime) -> ActionQuerySet:
    """Those that should have run when today began, or earlier."""
    today = business_date(now)
    return CorporateAction.objects.filter(
        Q(status__in=[Status.SUBMITTED, *AWAITED], ex_date__lte=today)
        | Q(status=Status.APPLIED, reversal_date__lte=today)
    )


def holdings_after(day: date) -> QuerySet[Position]:
    """Open positions in series that outlive the day, as of its close or known to come later."""
    return Position.objects.open().lasting_beyond(day).filter(series__expiry__gt=day)


def successors_to_introduce(now: datetime) -> QuerySet[WindDown]:
    return WindDown.objects.filter(
        stage=Stage.RUNNING, successor__status=ProductStatus.PENDING, first_date__lte=business_date(now)
    )


def products_to_halt(now: datetime) -> QuerySet[WindDown]:
    running = WindDown.objects.filter(~_is_held(now), stage=Stage.RUNNING)
    return running.exclude(successor__status=ProductStatus.PENDING)


def products_to_discontinue(now: datetime) -> QuerySet[WindDown]:
    return WindDown.objects.filter(~_is_held(now), stage=Stage.HALTED, end_date__lte=business_date(now))


def halted_while_held(now: datetime) -> QuerySet[WindDown]:
    """Contracts that were halted as empty, and that later positions show to be held after all."""
    return WindDown.objects.filter(_is_held(now), stage=Stage.HALTED)


def _is_held(now: datetime) -> Exists:
    return Exists(holdings_after(last_closed_date(now)).filter(series__product=OuterRef("product")))


def has_wind_downs(share_id: int) -> bool:
    """Whether any is under way. Most shares have none, and this is far cheaper than asking what is due."""
    return WindDown.objects.filter(
        product__underlying=share_id, stage__in=(Stage.RUNNING, Stage.HALTED)
    ).exists()


def due_wind_downs(now: datetime) -> QuerySet[WindDown]:
    steps = (successors_to_introduce, products_to_halt, products_to_discontinue)
    return WindDown.objects.filter(Q.create([("pk__in", step(now).values("pk")) for step in steps], Q.OR))


def due_shares(now: datetime) -> list[int]:
    """The underlyings that have work, the longest overdue first."""
    of_actions = actions_to_visit(now).in_order().values_list("underlying", flat=True)
    of_wind_downs = due_wind_downs(now).values_list("product__underlying", flat=True)
    return list(dict.fromkeys([*of_actions, *of_wind_downs]))


def pending_ex_dates() -> dict[str, date]:
    """For each product, the first day from which its strikes and versions are yet to change."""
    dates: dict[str, date] = {}
    reversing = Q(status=Status.APPLIED, reversal_date__isnull=False)
    for action in CorporateAction.objects.filter(
        Q(status__in=AWAITED, ex_date__isnull=False) | reversing
    ).select_related("revision"):
        day = action.reversal_date or action.ex_date
        for code in action.announcement.products if action.announcement.event.rescales else ():
            dates[code] = min(day, dates.get(code, day))
    return dates

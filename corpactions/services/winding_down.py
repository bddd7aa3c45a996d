"""Successors, and the end of the contracts that they replace: HALT once empty, then discontinued."""

from collections.abc import Collection
from datetime import date, datetime

from django.contrib.auth.models import User

from corpactions.calc.announcement import Successor
from corpactions.documents import messages
from corpactions.documents.phrases import messages as say
from corpactions.models import CorporateAction, EventKind, Stage, WindDown
from corpactions.queries import due
from corpactions.queries.roles import Role, require
from corpactions.queries.shares import products_by_code
from corpactions.queries.successors import awaiting_first_day
from corpactions.services import mail
from corpactions.services.listing import list_expiries
from corpactions.services.locking import lock_action
from corpactions.services.publishing import publish_event
from products import calendars
from products.errors import Refusal
from products.models import Product
from products.services.audit import Operation, operation
from products.vocabulary import ProductStatus

UNDER_WAY = (Stage.RUNNING, Stage.HALTED, Stage.ENDED)


def announce_first_day(
    *, actor: User, now: datetime, action_id: int, code: str, first_date: date
) -> WindDown:
    """Sets and publishes the first trading day of a successor whose circular left it open.

    For supervision. Locks the share. The day can be moved until the successor trades, but never to before the
    ex date or today.
    """
    require(actor, Role.SUPERVISION)
    with operation(actor=actor, now=now, reason=f"first day of {code} announced") as op:
        action = lock_action(action_id)
        if not (successor := awaiting_first_day(action).get(code)):
            raise Refusal(
                f"{code[:40]} is not a successor of this action whose first day is open", field="code"
            )
        if not action.ex_date:
            raise Refusal("the ex date must be announced first")
        if first_date < (earliest := max(action.ex_date, op.today)):
            raise Refusal(f"must be {earliest} or later", field="first_date")
        if not (old := Product.objects.filter(code=successor.replaces).first()):
            raise Refusal(f"{successor.replaces} has not been introduced itself", field="code")
        wind_down = op.save(_wind_down(action, old, code), first_date=first_date)
        documents = messages.notice(say.FIRST_DAY, code=code, old=old.code, date=first_date)
        publish_event(op, EventKind.FIRST_DAY_ANNOUNCED, action, [code], documents)
        return wind_down


def start_wind_downs(op: Operation, action: CorporateAction, adjusted_codes: Collection[str]) -> None:
    """On the ex date, sets up the successors of the adjusted futures and marks those as winding down.

    A product that the terms list under `wind_down` is marked even if it was not adjusted.
    """
    terms = action.announcement
    successors = {successor.replaces: successor for successor in terms.successors}
    ending = [*(code for code in successors if code in adjusted_codes), *terms.wind_down]
    for product in products_by_code(*ending).values():
        if product.status in (ProductStatus.HALTED, ProductStatus.DISCONTINUED):
            continue
        successor = successors.get(product.code)
        wind_down = _wind_down(action, product, successor.code if successor else "")
        if product.wind_downs.filter(stage=Stage.RUNNING, successor_code=wind_down.successor_code).exists():
            continue  # an earlier action has started it
        if successor:
            wind_down.successor = _set_up(op, successor, product)
            first_date = successor.trading_from or wind_down.first_date
            wind_down.first_date = first_date and max(first_date, action.ex_date)
        op.save(wind_down, stage=Stage.RUNNING)
        op.save(product, winds_down=True)
    for unused in action.wind_downs.filter(stage=Stage.PLANNED):
        op.save(unused, stage=Stage.CANCELLED)


def cancel_wind_downs(op: Operation, action: CorporateAction) -> None:
    """For a reversal: the action's products that have not been halted yet trade on as before."""
    for wind_down in action.wind_downs.filter(stage=Stage.RUNNING):
        op.save(wind_down, stage=Stage.CANCELLED)
        op.save(
            wind_down.product, winds_down=wind_down.product.wind_downs.filter(stage__in=UNDER_WAY).exists()
        )


def advance_wind_downs(op: Operation, share_id: int) -> None:
    """Introduces successors, and halts or discontinues empty contracts. The caller holds the share's lock."""
    if not due.has_wind_downs(share_id):
        return
    steps = (
        (due.successors_to_introduce, _introduce),
        (due.products_to_halt, _halt),
        (due.products_to_discontinue, _discontinue),
    )
    for find, step in steps:
        for wind_down in find(op.now).filter(product__underlying=share_id).order_by("id"):
            op.cite(wind_down.action.circular)
            step(op, wind_down, wind_down.product)


def alarm_for_halted(op: Operation, product_codes: Collection[str]) -> list[str]:
    """Tells supervision where a position file shows that a contract halted as empty is held after all."""
    alarms = []
    for wind_down in due.halted_while_held(op.now).filter(product__code__in=product_codes):
        product = wind_down.product
        text = (
            f"{product} was halted as empty, but has open interest. It is not discontinued while it is held. "
            "Load the right positions, or have the halt lifted by a correction."
        )
        mail.notify(
            Role.SUPERVISION, f"Halted and held: {product}", text, mail.action_path(wind_down.action_id)
        )
        alarms.append(text)
    return alarms


def _wind_down(action: CorporateAction, product: Product, successor_code: str) -> WindDown:
    key = {"action": action, "product": product, "successor_code": successor_code}
    return WindDown.objects.filter(**key).first() or WindDown(**key, stage=Stage.PLANNED)


def _set_up(op: Operation, successor: Successor, old: Product) -> Product:
    new = Product.objects.filter(code=successor.code).first() or Product(
        code=successor.code,
        type=old.type,
        currency=old.currency,
        contract_size=successor.contract_size,
        status=ProductStatus.PENDING,
        strike_decimals=old.strike_decimals,
    )
    isin = new.isin or successor.isin or ""
    return op.save(new, underlying=old.underlying, predecessor=new.predecessor or old, isin=isin)


def _introduce(op: Operation, wind_down: WindDown, old: Product) -> None:
    new, day = Product.objects.get(code=wind_down.successor_code), wind_down.first_date or op.today
    if new.status == ProductStatus.PENDING:  # two contracts may share one successor
        op.save(new, status=ProductStatus.ACTIVE)
        list_expiries(op, new, old, day)
        size = new.contract_size.normalize()
        documents = messages.notice(say.INTRODUCED, code=new.code, old=old.code, date=day, size=size)
        publish_event(op, EventKind.PRODUCT_INTRODUCED, wind_down.action, [new.code], documents)


def _halt(op: Operation, wind_down: WindDown, product: Product) -> None:
    end_date = calendars.next_trading_day(op.today)
    op.save(wind_down, stage=Stage.HALTED, end_date=end_date)
    if product.status not in (ProductStatus.HALTED, ProductStatus.DISCONTINUED):
        op.save(product, status=ProductStatus.HALTED)
        documents = messages.notice(say.HALTED, code=product.code, date=end_date)
        publish_event(op, EventKind.HALTED, wind_down.action, [product.code], documents)


def _discontinue(op: Operation, wind_down: WindDown, product: Product) -> None:
    op.save(wind_down, stage=Stage.ENDED)
    if product.status != ProductStatus.DISCONTINUED:
        op.save(product, status=ProductStatus.DISCONTINUED)
        documents = messages.notice(say.DISCONTINUED, code=product.code, date=wind_down.end_date)
        publish_event(op, EventKind.DISCONTINUED, wind_down.action, [product.code], documents)

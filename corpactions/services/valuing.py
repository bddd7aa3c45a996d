"""Runs of the pricing model. They only propose: nothing here changes what a contract is settled at."""

import logging
from collections.abc import Mapping, Sequence
from datetime import date, datetime
from decimal import Decimal

from django.contrib.auth.models import User
from django.db import InterfaceError, OperationalError

from corpactions.calc.valuation.inputs import Assumptions
from corpactions.models import Valuation, ValuationResult
from corpactions.models.actions import AWAITED, UNSIGNED
from corpactions.queries.fair_values import FairValues
from corpactions.queries.roles import Role, require
from corpactions.queries.valuations import run_model
from corpactions.services.fair_values import lock_settlement
from products.errors import Refusal
from products.services.audit import SCHEDULER, operation, service_account

log = logging.getLogger(__name__)


def request_valuation(
    *,
    actor: User,
    now: datetime,
    action_id: int,
    rate: Decimal,
    dividends: Sequence[Mapping[str, object]] = (),
    public_date: date | None = None,
) -> Valuation:
    """Queues a run of the model, for the last trading day or, while that is open, for today.

    For supervision. Locks the share. Each dividend has a `date` and an `amount` in the action's currency.
    `public_date` defaults to that of the terms. Refuses an action that has been dropped, or settled and not
    reopened.
    """
    require(actor, Role.SUPERVISION)
    with operation(actor=actor, now=now, reason="valuation requested") as op:
        values = FairValues(lock_settlement(action_id))
        action, day = values.action, values.basis.date or op.today
        if action.status not in (*UNSIGNED, *AWAITED) and not values.is_open:
            raise Refusal(f"the action is {action.get_status_display().lower()}, and needs no more values")
        given = Assumptions.from_json({"date": day, "rate": rate, "dividends": dividends})
        if not (public_date := public_date or action.announcement.public_date):
            raise Refusal("is missing: volatilities come from the days before it", field="public_date")
        if public_date > (latest := min(day, op.today)):
            raise Refusal(f"must be {latest} or earlier", field="public_date")
        return Valuation.objects.create(
            action=action,
            date=day,
            share_price=values.basis.share_price,
            public_date=public_date,
            rate=given.rate,
            dividends=[dividend.to_json() for dividend in given.dividends],
            requested_by=actor,
            requested_at=now,
        )


def run_next_valuation(*, now: datetime) -> None:
    """Runs the model for the oldest request, and stores its values or its fault.

    For the worker. It locks no share.
    """
    if not (valuation := Valuation.objects.filter(result=None).order_by("id").first()):
        return
    series, fault = [], ""
    try:
        series = list(run_model(valuation))
    except (OperationalError, InterfaceError):
        raise  # the database's trouble: the next sweep tries again
    except Refusal as refusal:
        fault = str(refusal)
    except Exception as error:
        log.exception("%s failed", valuation)
        fault = f"the model failed with {type(error).__name__}"
    with operation(actor=service_account(SCHEDULER), now=now, reason="series valued"):
        ValuationResult.objects.create(valuation=valuation, series=series, fault=fault, finished_at=now)

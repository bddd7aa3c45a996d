"""The people of a rehearsal. They go through the same services, and the same four eyes, as real ones."""

from collections.abc import Iterator
from dataclasses import dataclass
from datetime import datetime
from decimal import Decimal
from typing import Self

from django.contrib.auth.models import User

from corpactions.models import CLOSE, CorporateAction, Officer
from corpactions.queries.fair_values import FairValues
from corpactions.queries.prices import NeededPrice, closing_price, needed_prices
from corpactions.queries.roles import Role
from corpactions.queries.successors import awaiting_first_day
from corpactions.services import drafting, fair_values, officers, pricing, signing, waiving, winding_down
from corpactions.validation.doubts import Topic, open_holds
from products.queries.clock import business_date

REASON = "Rehearsal: taken as given in the book."


@dataclass(frozen=True)
class Cast:
    supervisor: User
    first_officer: User
    second_officer: User

    @classmethod
    def assemble(cls, now: datetime, *, prefix: str = "") -> Self:
        """Creates a supervisor and two officers, named by their role and with no password."""
        names = {"supervisor": "Supervisor", "officer1": "First Officer", "officer2": "Second Officer"}
        note = " (stand-in)" if prefix else ""
        cast = cls(
            *(User.objects.create_user(prefix + u, first_name=name + note) for u, name in names.items())
        )
        officers.grant(cast.supervisor, Role.SUPERVISION)
        for officer in (cast.first_officer, cast.second_officer):
            officers.appoint_first(now=now, user=officer)
        return cast

    def dismiss(self, now: datetime) -> None:
        """Ends the stand-in officers' appointments, so that real ones can be appointed."""
        for user in (self.first_officer, self.second_officer):
            officers.revoke(actor=user, now=now, officer_id=Officer.objects.serving().get(user=user).pk)

    def approve(self, now: datetime, action: CorporateAction, *, signatures: int = 2) -> CorporateAction:
        """Submits the action's proposal and signs it."""
        revision = action.revisions.latest("number")
        drafting.submit(actor=self.supervisor, now=now, revision_id=revision.pk)
        for officer in (self.first_officer, self.second_officer)[:signatures]:
            signing.sign(actor=officer, now=now, revision_id=revision.pk, digest=revision.digest)
        return CorporateAction.objects.get(pk=action.pk)

    def start_successors_on_ex_date(self, now: datetime, action: CorporateAction) -> None:
        for code in awaiting_first_day(action) if action.ex_date else ():
            day = max(action.ex_date, business_date(now))
            winding_down.announce_first_day(
                actor=self.supervisor, now=now, action_id=action.pk, code=code, first_date=day
            )

    def confirm_prices(self, now: datetime, action: CorporateAction) -> None:
        """Confirms the loaded closing price, and the prices and rates that the terms state."""
        close = closing_price(action, action.announcement)
        if value := close.in_own_unit(close.pending) if close.pending else close.doubt and close.value:
            self._confirm(now, close, value)
        for price in needed_prices(action):
            if price.term != CLOSE and price.indicative and not price.value:
                self._enter_and_confirm(now, price, price.indicative)

    def confirm_fair_values(self, now: datetime, action: CorporateAction) -> None:
        if action.is_settlement and (table := FairValues(action).pending):
            fair_values.confirm_table(
                actor=self.first_officer, now=now, action_id=action.pk, table_id=table.pk
            )

    def confirm_rates(self, now: datetime, action: CorporateAction) -> Iterator[str]:
        """Confirms the exchange rates that the book implies, as no file gives them. Yields a line each."""
        for price in needed_prices(action):
            if price.converts_to and price.reference and not price.value:
                self._enter_and_confirm(now, price, price.reference.price)
                yield f"the {price.name} is taken as {price.reference.price}, {price.reference.source}"

    def waive_price_doubts(self, now: datetime, action: CorporateAction) -> Iterator[str]:
        """Waives the holds on prices, and yields their causes. Holds on products and positions stay."""
        for hold in open_holds(action):
            if hold.doubt.topic in (Topic.PRICES, Topic.FAIR_VALUES):
                request = waiving.request_waiver(
                    actor=self.supervisor, now=now, action_id=action.pk, key=hold.doubt.key, reason=REASON
                )
                waiving.confirm_waiver(actor=self.first_officer, now=now, request_id=request.pk)
                yield hold.doubt.cause

    def _enter_and_confirm(self, now: datetime, price: NeededPrice, value: Decimal) -> None:
        pricing.enter_price(
            actor=self.supervisor, now=now, action_id=price.action.pk, term=price.term, value=value
        )
        self._confirm(now, price, value)

    def _confirm(self, now: datetime, price: NeededPrice, value: Decimal) -> None:
        reason = REASON if price.reference and price.reference.doubt(value) else ""
        pricing.confirm_price(
            actor=self.first_officer,
            now=now,
            action_id=price.action.pk,
            term=price.term,
            value=value,
            reason=reason,
        )

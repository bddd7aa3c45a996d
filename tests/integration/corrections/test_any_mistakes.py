"""Whatever goes wrong, and in whatever order it is put right, every account ends as it should have.

Nobody trades. The call's price does not move, and the future's does. What is right is worked out here, in
fractions, from the true files and terms alone.
"""

from datetime import date
from decimal import Decimal as D  # noqa: N817
from fractions import Fraction
from itertools import pairwise

import pytest
from django.db import transaction
from hypothesis import HealthCheck, Phase, settings
from hypothesis import strategies as st
from hypothesis.stateful import (
    RuleBasedStateMachine,
    initialize,
    precondition,
    rule,
    run_state_machine_as_test,
)

from corpactions.models import SeriesAdjustment, Status
from corpactions.queries.verification import audit_faults
from corpactions.services import drafting
from corpactions.services.corrections.late_files import propose_late_file
from products.calendars import next_trading_day
from products.errors import Refusal
from products.models import Position, Series
from tests import corrections
from tests.corrections import FUTURE, REASON, cash
from tests.desk import RIGHTS, fresh, terms_of

BOOK_DAY = date(2026, 3, 17)
# By member: net calls and net futures.
TRUE = {"ALPHA": (10, -5), "BRAVO": (-13, 12), "CHARLIE": (3, -7)}
WRONG = [
    {"ALPHA": (400, 90), "BRAVO": (-400, -90)},
    {"ALPHA": (10, 0), "BRAVO": (-10, 0)},  # the future seems to be empty
    {"CHARLIE": (0, 1), "DELTA": (0, -1)},  # and here the call
]
holdings = st.sampled_from([TRUE, *WRONG])
price_errors = st.sampled_from([D(0), D("0.35"), D("-12")])
subscription_prices = st.sampled_from(["30", "20", "38"])
closes = st.sampled_from(["40", "36", "44"])


def half_up(value, places):
    return Fraction(int(abs(value) * 10**places + Fraction(1, 2)), 10**places) * (1 if value >= 0 else -1)


def rights(price):
    return RIGHTS["terms"] | {"subscription_price": price}


class Exchange(RuleBasedStateMachine):
    def __init__(self, desk):
        super().__init__()
        self.savepoint, self.desk, self.action = transaction.savepoint(), desk.at("2026-03-10 09:00"), None
        self.day, self.prices, self.has_split = BOOK_DAY, {BOOK_DAY: D("40.50")}, False
        self.owed = set()  # the kinds and days of the true files that the book has not got

    @initialize(
        drafted=subscription_prices,
        amended=subscription_prices,
        close=closes,
        held=holdings,
        error=price_errors,
    )
    def the_night(self, drafted, amended, close, held, error):
        desk = self.desk
        self.action = desk.announce(terms=rights(drafted), successors=[])
        if amended != drafted:
            content = RIGHTS | {"terms": rights(amended), "successors": []}
            desk.approve(
                drafting.revise(**desk.by(), action_id=self.action.pk, content=content, reason=REASON)
            )
        desk.at(f"{BOOK_DAY} 18:00")
        self.send_positions(BOOK_DAY, held)
        self.send_prices(BOOK_DAY, error)
        desk.confirm(self.action, close, reason=REASON)
        desk.sweep()
        self.midnight()
        assert fresh(self.action).status in (Status.APPLIED, Status.NOT_ADJUSTED), fresh(
            self.action
        ).blocked_reason

    @rule(move=st.integers(-150, 150), held=st.none() | holdings, error=st.none() | price_errors)
    def a_day_passes(self, move=0, held=TRUE, error=D(0)):
        self.close_of_day(move, held, error)
        self.midnight()

    @rule(data=st.data(), held=holdings)
    def positions_come_late(self, data, held):
        self.send_positions(data.draw(st.sampled_from(sorted(self.prices))), held)

    @rule(data=st.data(), error=price_errors)
    def prices_come_late(self, data, error):
        self.send_prices(data.draw(st.sampled_from(sorted(self.prices))), error)

    @rule(price=subscription_prices, close=closes)
    def redo(self, price="30", close="40"):
        corrections.carry_out(
            self.desk, corrections.propose_redo(self.desk, self.action, close, terms=rights(price))
        )

    @precondition(lambda self: self.action and fresh(self.action).missed_products)
    @rule()
    def catch_up(self):
        missed = fresh(self.action).missed_products
        corrections.carry_out(self.desk, corrections.propose_catch_up(self.desk, self.action, *missed))

    @precondition(
        lambda self: self.action and not self.has_split and fresh(self.action).status == Status.APPLIED
    )
    @rule(error=st.none() | price_errors)
    def reverse(self, error):
        day = next_trading_day(self.day)
        drafting.propose_reversal(
            **self.desk.by(), action_id=self.action.pk, reason=REASON, effective_date=day
        )
        self.desk.approve(self.action)
        self.a_day_passes(error=error)

    @precondition(lambda self: not self.has_split)
    @rule()
    def the_future_is_split(self):
        days = {"last_cum_date": str(self.day), "ex_date": str(next_trading_day(self.day))}
        split = {"kind": "split", "terms": {"shares_before": "2", "shares_after": "3"}, "successors": []}
        action = self.desk.announce(**split, **days, products=["ASHF"], excluded_products=["ASH"])
        self.close_of_day(0, TRUE, D(0))
        self.desk.sweep()
        self.midnight()
        assert fresh(action).status == Status.APPLIED, fresh(action).blocked_reason
        self.has_split = True

    def teardown(self):
        try:
            if self.action:
                self.put_everything_right()
                self.every_account_is_right()
        finally:
            transaction.savepoint_rollback(self.savepoint)

    def put_everything_right(self):
        for kind, day in sorted(self.owed):
            self.send_positions(day, TRUE) if kind == "positions" else self.send_prices(day, D(0))
        action = fresh(self.action)
        if action.status != Status.APPLIED or action.determination.r_factor != D("0.95"):
            self.redo()
        elif action.missed_products:
            self.catch_up()
        self.a_day_passes()

    def every_account_is_right(self):
        size = half_up(100 / Fraction("0.95"), 4)
        size = half_up(size / Fraction("0.66666667"), 4) if self.has_split else size
        assert Fraction(terms_of("ASHF")[2]) == size
        assert terms_of("ASH", "C")[::2] == (38, 105)
        held = Position.objects.latest_known().open()
        assert {(p.account.member.code, p.long - p.short) for p in held} == {
            (member, net) for member, nets in TRUE.items() for net in nets
        }
        # A run may miss by half a unit of the fourth place of a price and of a size, and by half a cent.
        runs = SeriesAdjustment.objects.filter(corrects=None).count() // 3 + 1
        last_price = Fraction(self.prices[max(self.prices)])
        for member, (calls, futures) in (TRUE | {"DELTA": (0, 0)}).items():
            gain = Fraction(cash(member)) + futures * self.ordinary_margin()
            right = futures * (last_price * size - Fraction("40.50") * 100)
            assert abs(gain - right) <= runs * abs(futures) * Fraction("0.015")
            equalisation = calls * Fraction("3.20") * (100 - 105 * Fraction("0.95"))
            assert abs(Fraction(cash(member, "equalisation")) - equalisation) <= runs * abs(calls) * Fraction(
                "0.002"
            )
        assert audit_faults() == []

    def ordinary_margin(self):
        """Per contract, what the clearing house books on the days that follow no change of the future."""
        changes = SeriesAdjustment.objects.filter(series__product__code="ASHF", corrects=None).order_by("id")
        sizes = dict(changes.values_list("adjustment__effective_date", "new_size"))
        total, size, days = Fraction(0), D(100), sorted(self.prices)
        for before, day in pairwise(days):
            size = sizes.get(day, size)
            total += 0 if day in sizes else Fraction((self.prices[day] - self.prices[before]) * size)
        return total

    def close_of_day(self, move, held, error):
        """None stands for a file that does not come."""
        self.desk.at(f"{self.day} 19:00")
        self.prices[self.day] = (D("25.65") if self.has_split else D("38.475")) + D(move) / 100
        self.owed |= {("positions", self.day), ("settlement_prices", self.day)}
        if held:
            self.send_positions(self.day, held)
        if error is not None:
            self.send_prices(self.day, error)

    def midnight(self):
        self.day = next_trading_day(self.day)
        self.desk.at(f"{self.day} 00:00").sweep()

    def send_positions(self, day, held):
        rows = [
            f"{day},{member},P1,{series},{max(net, 0)},{max(-net, 0)}"
            for member, nets in held.items()
            for series, net in zip((self.call_on(day), FUTURE), nets, strict=True)
            if net
        ]
        self.send("positions", day, rows, is_true=held is TRUE, snapshot=True)

    def send_prices(self, day, error):
        rows = [f"{day},{FUTURE},{self.prices[day] + error}"]
        rows += [f"{day},{self.call_on(day)},{D('3.20') + abs(error) / 10}"] * (day == BOOK_DAY)
        self.send("settlement_prices", day, rows, is_true=not error)

    def send(self, kind, day, rows, *, is_true, **options):
        (self.owed.discard if is_true else self.owed.add)((kind, day))
        upload = corrections.upload(self.desk, kind, "\n".join(rows), **options)
        assert upload.state == "loaded" or upload.is_late, upload.report
        if upload.is_late:
            try:
                action = propose_late_file(**self.desk.by(), upload_id=upload.pk, reason=REASON)
            except Refusal as refusal:
                assert "nothing to correct" in str(refusal)  # noqa: PT017
            else:
                corrections.carry_out(self.desk, action)

    def call_on(self, day):
        """As the clearing system named it then."""
        call = Series.objects.filter(product__code="ASH", call_put="C").earliest("id")
        later = call.adjustments.filter(adjustment__effective_date__gt=day).order_by("id").first()
        strike, version = (later.old_strike, later.old_version) if later else (call.strike, call.version)
        return f"ASH,2026-12-18,C,{strike:.2f},{version}"


@pytest.mark.slow
def test_every_account_ends_as_right_inputs_would_have_left_it(desk):
    quick = settings(
        max_examples=5,
        stateful_step_count=6,
        phases=[Phase.generate],
        suppress_health_check=list(HealthCheck),
    )
    run_state_machine_as_test(lambda: Exchange(desk), settings=quick)

"""A doubt stops an action until it is mended, or two people waive it."""

from decimal import Decimal

import pytest
from django.db import IntegrityError, transaction

from corpactions.models import CashFlow, Waiver
from corpactions.queries.verification import audit_faults
from corpactions.services import drafting, waiving
from corpactions.services.advancing import advance_share
from corpactions.validation.doubts import open_holds
from products.errors import Refusal
from products.models import BasketComponent, ClosingPrice, Product
from products.services.audit import operation
from tests.desk import ASH, OAK, RIGHTS, fresh, terms_of
from tests.integration.actions.test_baskets import OAK_SPLIT, SPIN_OFF

CALL, PUT, FUTURE = "ASH,2026-12-18,C,40,0", "ASH,2026-12-18,P,36,0", "ASHF,2026-12-18,,,0"
MERGER = {
    "kind": "merger",
    "terms": {"shares_before": "1", "shares_after": "1"},
    "new_isin": OAK,
    "successors": [],
}


def causes(action):
    return [hold.doubt.cause for hold in open_holds(fresh(action))]


def ask(desk, action):
    key = open_holds(fresh(action))[0].doubt.key
    return waiving.request_waiver(**desk.by(), action_id=action.pk, key=key, reason="Checked by phone.")


def waive(desk, action):
    waiving.confirm_waiver(**desk.by(desk.officers[0]), request_id=ask(desk, action).pk)


def amend(desk, action, content):
    drafting.revise(
        **desk.by(), action_id=action.pk, content=RIGHTS | content, reason="The book has changed."
    )
    desk.approve(action)
    desk.sweep()
    return fresh(action)


def cash(kind):
    flows = CashFlow.objects.filter(kind=kind).order_by("account__member__code")
    return list(flows.values_list("amount", flat=True))


def settle_ash(desk, day, call="3.20", future="40.50"):
    desk.load("settlement_prices", f"{day},{CALL},{call}\n{day},{FUTURE},{future}")


def snapshot(desk, day, series=(CALL, FUTURE)):
    rows = [f"{day},ALPHA,P1,{one},10,0\n{day},BRAVO,P1,{one},0,10" for one in series]
    desk.load("positions", "\n".join(rows), snapshot=True)


class TestProducts:
    @pytest.fixture
    def merged(self, desk):
        """Oak's split is signed, Ash then merges into Oak, and the split falls due."""
        desk.list_share("OAK", OAK, "Oak AG", day="2026-03-24")
        split = desk.announce(**OAK_SPLIT)
        desk.run(desk.announce(**MERGER | {"products": ["ASHF"]}), close=None)
        desk.load("settlement_prices", f"2026-03-24,{FUTURE},40.50")
        return split

    def test_one_that_merged_in_after_signing_holds_the_action_until_it_is_named(self, desk, merged):
        split = desk.run(merged)
        assert split.blocked_reason.startswith("held: ASHF has open interest and is on Oak AG")
        assert terms_of("OAKF")[2] == 100

        split = amend(desk, split, OAK_SPLIT | {"products": ["OAK", "OAKF", "ASHF"]})

        assert (split.status, terms_of("ASHF")[2], terms_of("OAKF")[2]) == ("applied", 200, 200)

    def test_an_amendment_clears_it_only_by_mentioning_it(self, desk, merged):
        split = amend(desk, desk.run(merged), OAK_SPLIT | {"high_priority": True})
        assert "ASHF has open interest" in split.blocked_reason

        split = amend(desk, split, OAK_SPLIT | {"excluded_products": ["ASHF"]})

        assert (split.status, terms_of("ASHF")[2], terms_of("OAKF")[2]) == ("applied", 100, 200)
        assert "Products left unadjusted" in str(split.circulars.latest("id").documents["en"])

    @pytest.mark.parametrize("last_cum_date", ["2026-03-24", "2026-03-17"])
    def test_a_draft_may_name_one_that_is_still_to_join(self, desk, last_cum_date):
        desk.list_share("OAK", OAK, "Oak AG", day=last_cum_date)
        desk.load("settlement_prices", f"{last_cum_date},{FUTURE},40.50")
        merger = desk.announce(**MERGER | {"products": ["ASHF"]})
        dates = {"last_cum_date": last_cum_date, "ex_date": f"2026-03-{int(last_cum_date[-2:]) + 1}"}
        split = desk.announce(**OAK_SPLIT | dates | {"products": ["OAK", "OAKF", "ASHF"]})

        desk.run(merger, close=None)
        desk.at(f"{split.ex_date} 00:00").confirm(split)
        desk.sweep()

        assert (fresh(split).status, terms_of("ASHF")[2]) == ("applied", 200)

    @pytest.mark.parametrize("merger_is_blocked", [False, True])
    def test_waiting_for_a_merger_suspends_only_if_that_is_blocked(self, desk, merger_is_blocked):
        desk.list_share("OAK", OAK, "Oak AG")
        merger = desk.announce(**MERGER)
        dates = {"last_cum_date": "2026-03-17", "ex_date": "2026-03-18"}
        split = desk.announce(**OAK_SPLIT | dates | {"products": ["OAK", "OAKF", "ASH", "ASHF"]})
        desk.at("2026-03-17 18:00").confirm(split)
        if not merger_is_blocked:
            desk.confirm(merger)
        desk.sweep()

        advance_share(share_id=split.underlying_id, now=desk.at("2026-03-18 00:00").now)
        desk.sweep()

        assert split.events.filter(kind="suspended").exists() == merger_is_blocked
        assert fresh(split).status == ("announced" if merger_is_blocked else "applied")

    def test_a_successor_that_started_after_signing_holds_the_action(self, desk):
        split = {**OAK_SPLIT, "company": "Ash AG", "isin": ASH, "products": ["ASHF"]}
        action = desk.announce(**split)
        rights = desk.announce()
        desk.cast.start_successors_on_ex_date(desk.now, rights)
        desk.run(rights)
        successor = "ASHG,2026-12-18,,,0"
        desk.load("positions", f"2026-03-20,ALPHA,P1,{successor},1,0\n2026-03-20,BRAVO,P1,{successor},0,1")
        desk.load("settlement_prices", f"2026-03-24,{successor},38\n2026-03-24,{FUTURE},38")

        # The option was there at signing, and the officers were warned that it is left out.
        assert [cause[:4] for cause in causes(desk.run(action, close=None))] == ["ASHG"]
        amend(desk, action, split | {"products": ["ASHF", "ASHG"]})
        assert terms_of("ASHG")[2] == 200

    def test_a_basket_that_was_formed_after_signing_holds_the_action(self, desk):
        desk.list_share("OAK", OAK, "Oak AG", day="2026-03-24")
        split = desk.announce(**OAK_SPLIT)
        desk.run(desk.announce(**SPIN_OFF), close=None)

        assert (
            "ASH has open interest and is on Ash AG basket, which holds Oak AG"
            in desk.run(split).blocked_reason
        )
        amend(desk, split, OAK_SPLIT | {"products": ["OAK", "OAKF", "ASH", "ASHF"]})
        assert BasketComponent.objects.get(share__isin=OAK).quantity == 1

    def test_one_that_nobody_holds_is_no_doubt(self, desk, announced):
        desk.load("products", f"ASHD,dividend_future,{ASH},Ash AG,XETR,EUR,1000")

        assert desk.run(announced).status == "applied"


class TestPositions:
    def test_once_a_book_has_had_a_snapshot_an_action_waits_for_its_own(self, desk):
        snapshot(desk, "2026-03-09")
        action = desk.run(desk.announce())
        assert action.blocked_reason == (
            "held: the snapshot of the positions of 2026-03-17 has not been loaded. "
            "Load it, or have two people waive this"
        )

        snapshot(desk, "2026-03-17")
        desk.sweep()

        assert fresh(action).status == "applied"

    def test_a_snapshot_closes_a_product_that_went_flat(self, desk, announced):
        snapshot(desk.at("2026-03-17 18:00"), "2026-03-17", [CALL])

        desk.run(announced)
        desk.load("settlement_prices", f"2026-03-18,{FUTURE},39")

        assert (cash("variation_margin"), terms_of("ASHF")[2]) == ([], 100)

    @pytest.mark.parametrize(
        ("others", "day_before"), [(3, "2026-03-16"), (4, "2026-03-16"), (4, "2026-03-17")]
    )
    def test_a_snapshot_that_drops_five_products_may_be_cut_short(self, desk, announced, others, day_before):
        codes = [f"OAK{n}" for n in range(others)]
        futures = [f"{code},2026-12-18,,,0" for code in codes]
        desk.at("2026-03-17 18:00").load(
            "products", "\n".join(f"{c},future,{OAK},Oak AG,XETR,EUR,100" for c in codes)
        )
        desk.load("series", "\n".join(futures))
        snapshot(desk, day_before, [CALL, FUTURE, *futures])

        snapshot(desk, "2026-03-17", [CALL])

        cut = (
            "the snapshot of 2026-03-17 may be cut short: "
            "it closes every holding in 5 products, among them ASHF"
        )
        assert causes(announced) == ([cut] if others == 4 else [])
        snapshot(desk, "2026-03-17", [CALL, FUTURE, *futures])
        assert causes(announced) == []

    def test_a_thousand_long_against_five_short_is_refused_as_a_snapshot_and_held_after_one(
        self, desk, announced
    ):
        lopsided = f"2026-03-17,ALPHA,P1,{FUTURE},1000,0\n2026-03-17,BRAVO,P1,{FUTURE},0,5"
        with pytest.raises(Refusal, match="1000 long and 5 short"):
            desk.load("positions", lopsided, snapshot=True)
        snapshot(desk, "2026-03-17")
        desk.load("positions", lopsided)

        assert "has left long and short unequal in ASHF" in desk.run(announced).blocked_reason
        snapshot(desk, "2026-03-17")
        desk.sweep()
        assert fresh(announced).status == "applied"


class TestPrices:
    def test_a_close_waits_for_its_home_market(self, empty_desk):
        desk, elm = empty_desk, "US0378331005"
        desk.load("products", f"ELMF,future,{elm},Elm Inc,XNGS,USD,100")
        action = desk.announce(isin=elm, currency="USD", products=["ELMF"], successors=[])

        for moment in ("09:00", "20:59"):
            with pytest.raises(Refusal, match="its market closes at 21:00 Frankfurt time"):
                desk.at(f"2026-03-17 {moment}").confirm(action)
            with pytest.raises(Refusal, match="line 2, date: the close of 2026-03-17 cannot be known yet"):
                desk.load("closing_prices", f"2026-03-17,{elm},40,USD")
        desk.at("2026-03-17 21:00").confirm(action)

        assert ClosingPrice.objects.get().confirmed_price == 40

    @pytest.mark.parametrize(
        ("series", "price", "verdict"),
        [
            (CALL, "320", "far above the share's EUR 40.00"),
            (PUT, "110", "far above the strike"),
            (FUTURE, "4.05", "far from the share's EUR 40.00"),
        ],
    )
    def test_a_price_that_no_market_could_give(self, desk, announced, series, price, verdict):
        desk.at("2026-03-17 18:00").confirm(announced)

        desk.load("settlement_prices", f"2026-03-17,{series},{price}")
        desk.sweep()

        assert (fresh(announced).status, verdict in fresh(announced).blocked_reason) == ("announced", True)

    @pytest.fixture
    def determined(self, desk):
        action = desk.announce()
        desk.at("2026-03-17 18:00").confirm(action)
        desk.sweep()
        desk.at("2026-03-17 23:50")
        return action

    def test_a_call_that_is_changed_to_3200_is_held_until_it_is_mended(self, desk, determined):
        settle_ash(desk, "2026-03-17", call="3200")
        desk.at("2026-03-18 00:00").sweep()
        assert (fresh(determined).suspended, cash("equalisation")) == (True, [])

        settle_ash(desk, "2026-03-17")
        desk.sweep()

        # 3.20 × (100 − 105 × 0.95) × 10
        assert (fresh(determined).suspended, cash("equalisation")) == (False, [8, -8])

    def test_small_changes_add_up(self, desk, determined):
        settle_ash(desk, "2026-03-17", call="3.84")
        assert causes(determined) == []

        settle_ash(desk, "2026-03-17", call="3.85")
        assert causes(determined) == [
            "a settlement price was changed by more than 20% after the result: "
            "ASH 2026-12-18 C 40.00 v0 from 3.20 to 3.85"
        ]

    def test_two_people_waive_it_and_the_result_says_so(self, desk, determined):
        settle_ash(desk, "2026-03-17", call="5")
        request = ask(desk, determined)
        desk.at("2026-03-18 00:00").sweep()
        assert "have a second person confirm the waiver" in fresh(determined).blocked_reason

        waiving.confirm_waiver(**desk.by(desk.officers[0]), request_id=request.pk)
        desk.sweep()

        assert cash("equalisation") == [Decimal("12.50"), Decimal("-12.50")]
        assert "Waived by supervisor and officer1: Checked by phone." in str(
            fresh(determined).determination.inputs
        )
        assert list(audit_faults()) == []

    def test_a_waiver_does_not_cover_the_next_change(self, desk, determined):
        settle_ash(desk, "2026-03-17", call="5")
        waive(desk, determined)
        settle_ash(desk, "2026-03-17", call="6")
        stale = ask(desk, determined)
        settle_ash(desk, "2026-03-17", call="7")

        with pytest.raises(Refusal, match="mended, changed or waived since"):
            waiving.confirm_waiver(**desk.by(desk.officers[0]), request_id=stale.pk)
        assert len(causes(determined)) == 1

    def test_nobody_waives_alone_or_without_a_reason(self, desk, determined):
        settle_ash(desk, "2026-03-17", call="5")
        request = ask(desk, determined)

        with pytest.raises(Refusal, match="reason: is missing"):
            waiving.request_waiver(**desk.by(), action_id=determined.pk, key=request.key, reason=" ")
        with pytest.raises(Refusal, match="someone else must take the second"):
            waiving.confirm_waiver(**desk.by(), request_id=request.pk)
        refused = pytest.raises(IntegrityError, match="a second person confirms a waiver")
        with refused, transaction.atomic(), operation(**desk.by(), reason="by hand"):
            Waiver.objects.create(request=request, confirmed_by=desk.supervisor, confirmed_at=desk.now)


def test_a_contract_that_a_wrong_file_emptied_is_not_discontinued(desk):
    desk.run(desk.announce(successors=[], wind_down=["ASHF"]))
    held = f"2026-03-19,ALPHA,P1,{FUTURE},{{0}},0\n2026-03-19,BRAVO,P1,{FUTURE},0,{{0}}"
    desk.at("2026-03-19 18:00").load("positions", held.format(0))
    desk.sweep()
    report = desk.at("2026-03-19 18:05").load("positions", held.format(5))

    desk.at("2026-03-20 00:00").sweep()

    assert Product.objects.get(code="ASHF").status == "halted"
    assert "ASHF was halted as empty, but has open interest" in report.notes[-1]

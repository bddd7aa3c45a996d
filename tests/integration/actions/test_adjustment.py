"""A rights issue of 1 for 4 at 30, with a close of 40: R = 0.95. The figures are worked by hand."""

from datetime import date, datetime
from decimal import Decimal as D  # noqa: N817

from corpactions.models import CashFlow, FeedEvent, PositionAdjustment, SeriesAdjustment, Status
from corpactions.queries.verification import audit_faults
from products.models import Order, Position, Product, Rehearsal, Series, SettlementPrice
from tests.desk import ASH, fresh, terms_of

FUTURE = "ASHF,2026-12-18,,,0"


def cash(kind):
    flows = CashFlow.objects.filter(kind=kind).order_by("id")
    return sorted(flows.values_list("account__member__code", "amount", "currency"))


def feed():
    return list(FeedEvent.objects.order_by("id").values_list("kind", flat=True))


def test_nothing_happens_before_the_close(desk, announced):
    desk.at("2026-03-17 17:59").confirm(announced)
    desk.sweep()

    assert fresh(announced).status == Status.ANNOUNCED
    assert Order.objects.get().status == "open"


def test_the_close_fixes_the_result_and_deletes_orders_but_leaves_the_contracts(desk, announced):
    action = announced
    desk.at("2026-03-17 18:00").confirm(action)
    desk.sweep()
    desk.at("2026-03-17 23:59").sweep()

    action = fresh(action)
    result = action.determination
    assert (action.status, result.r_factor, result.rulebook) == ("determined", D("0.95"), "whole-shares")
    assert Order.objects.get().status == "deleted"
    assert terms_of("ASH", "C") == (40, 0, 100)
    message = action.messages.with_audit_head().get()
    blocks = message.documents["en"]["blocks"]
    assert ["ASHF", "2026-12-18", "100.0000", "105.2632", "40.5000", "38.4750"] in blocks[-2]["rows"]
    assert blocks[2]["lines"] == ["R = 4 / (4 + 1) × (1 − 30 / 40.00) + 30 / 40.00 = 0.95000000"]
    assert (message.circular.number, len(message.audit_head)) == ("001/26", 64)


def test_the_ex_date_changes_strikes_sizes_and_prices_but_no_holding(desk):
    holdings = list(Position.objects.order_by("id").values())

    action = desk.run(desk.announce())

    assert action.status == Status.APPLIED
    assert terms_of("ASH", "C") == (D("38.00"), 1, 105)
    assert terms_of("ASH", "P") == (D("34.20"), 1, 105)
    assert terms_of("ASHF") == (None, 0, D("105.2632"))
    assert sorted(SettlementPrice.objects.values_list("price", "adjusted_price")) == [
        (D("1.10"), D("1.045")),
        (D("3.20"), D("3.04")),
        (D("40.50"), D("38.475")),
    ]
    assert list(Position.objects.order_by("id").values()) == holdings
    assert feed() == ["announced", "determined", "orders_deleted", "applied"]
    assert audit_faults() == []


def test_the_ledger_has_every_series_and_position_and_the_equalisation(desk, applied):
    assert SeriesAdjustment.objects.count() == 3
    carried = PositionAdjustment.objects.filter(account__member__code="ALPHA")
    assert sorted(carried.values_list("long", "short", "change__old_size", "change__new_size")) == [
        (2, 7, 100, D("105.2632")),
        (10, 0, 100, 105),
    ]
    # 3.20 × (100 − 105 × 0.95) = 0.80 a contract
    assert cash("equalisation") == [("ALPHA", D("8.00"), "EUR"), ("BRAVO", D("-8.00"), "EUR")]


def test_history_says_who_when_why_and_by_which_circular(desk, applied):
    row = Series.objects.get(product__code="ASHF").history.latest()
    assert (row.history_user.username, row.history_date) == ("system:scheduler", desk.now)
    assert (row.history_change_reason, row.history_circular) == ("Rights issue applied", "001/26")
    assert [old.contract_size for old in row.instance.history.all()] == [D("105.2632"), 100]


def test_standard_series_are_listed_around_the_ex_price(desk, applied):
    listed = Series.objects.filter(product__code="ASH", version=0)
    assert set(listed.values_list("call_put", "strike", "contract_size", "listed_date")) == {
        (call_put, strike, 100, date(2026, 3, 18)) for call_put in "CP" for strike in range(35, 42)
    }


def test_the_margin_appears_with_the_ex_days_price_and_a_correction_adds_a_row(desk, applied):
    assert cash("variation_margin") == []

    desk.at("2026-03-18 19:00").load("settlement_prices", f"2026-03-18,{FUTURE},39.00")
    desk.load("settlement_prices", f"2026-03-18,{FUTURE},39.00\n2026-03-19,{FUTURE},45")
    # 0.525 × 105.2632 × 5 = 276.3159
    assert cash("variation_margin") == [("ALPHA", D("-276.32"), "EUR"), ("BRAVO", D("276.32"), "EUR")]

    desk.load("settlement_prices", f"2026-03-18,{FUTURE},38.975")
    # 0.5 × 105.2632 × 5 = 263.158
    assert [amount for member, amount, _ in cash("variation_margin") if member == "BRAVO"] == [
        D("-13.16"),
        D("276.32"),
    ]
    assert feed().count("margin_booked") == 2


def test_on_an_exchange_holiday_the_next_days_price_gives_the_margin(empty_desk):
    desk = empty_desk
    desk.list_share(day="2026-04-30")
    desk.run(desk.announce(last_cum_date="2026-04-30", ex_date="2026-05-01"))

    desk.at("2026-05-04 19:00").load("settlement_prices", f"2026-05-04,{FUTURE},39.00")

    assert cash("variation_margin")[1] == ("BRAVO", D("276.32"), "EUR")


def test_worthless_rights_adjust_nothing(desk):
    action = desk.announce(terms={"held": "4", "offered": "1", "subscription_price": "40"})

    action = desk.run(action)

    assert (action.status, action.determination.r_factor) == (Status.NOT_ADJUSTED, None)
    assert terms_of("ASHF") == (None, 0, 100)
    assert Order.objects.get().status == "open"
    assert not Product.objects.filter(code="ASHG").exists()
    assert "the rights have no value" in str(action.messages.get().documents["en"])
    assert feed() == ["announced", "determined", "not_adjusted"]


def test_a_product_without_open_interest_is_left_alone_and_gets_no_successor(desk):
    desk.load("positions", f"2026-03-16,ALPHA,P1,{FUTURE},0,0\n2026-03-16,BRAVO,P1,{FUTURE},0,0")

    desk.run(desk.announce())

    assert (terms_of("ASHF"), terms_of("ASH", "C")) == ((None, 0, 100), (38, 1, 105))
    assert Order.objects.get().status == "open"
    assert not Product.objects.filter(code="ASHG").exists()


def test_a_series_that_expires_on_the_last_cum_day_is_neither_counted_nor_adjusted(desk):
    desk.load("products", f"ASHD,dividend_future,{ASH},Ash AG,XETR,EUR,1000")
    desk.load("series", "ASHD,2026-03-17,,,0\nASHD,2026-12-18,,,0\nASHF,2026-03-17,,,0")
    desk.load("positions", "2026-03-10,ALPHA,P1,ASHD,2026-03-17,,,0,5,5")

    action = desk.run(desk.announce(products=["ASHF", "ASHD"]))

    assert action.adjustments.get().product_codes == ["ASHF"]
    assert Series.objects.get(product__code="ASHF", expiry="2026-03-17").contract_size == 100


def test_sweeping_again_changes_nothing(desk, applied):
    before = feed()

    desk.sweep()
    desk.at("2026-03-19 00:00").sweep()

    assert (feed(), terms_of("ASHF")) == (before, (None, 0, D("105.2632")))


def test_a_book_that_changed_after_the_close_is_determined_again(desk, announced):
    desk.at("2026-03-17 18:00").confirm(announced)
    desk.sweep()
    desk.load("settlement_prices", f"2026-03-17,{FUTURE},41.00")
    desk.load("orders", f"2026-03-17,late,ALPHA,order,{FUTURE},buy,1,40")

    desk.at("2026-03-18 00:00").sweep()

    assert feed() == ["announced", *["determined", "orders_deleted"] * 2, "applied"]
    assert "replaces the result" in str(announced.messages.filter(kind="determined").latest("id").documents)
    assert SeriesAdjustment.objects.get(new_strike=None).new_price == D("38.95")
    assert not Order.objects.filter(status="open").exists()


def test_after_downtime_actions_run_in_order(desk):
    later = desk.announce(
        kind="split",
        terms={"shares_before": "1", "shares_after": "2"},
        products=["ASHF"],
        successors=[],
        last_cum_date="2026-03-19",
        ex_date="2026-03-20",
    )
    first = desk.announce()
    desk.at("2026-03-23 08:00").confirm(first)
    desk.load("settlement_prices", f"2026-03-19,{FUTURE},39.00")

    desk.sweep()

    assert (fresh(first).status, fresh(later).status) == ("applied", "applied")
    sizes = SeriesAdjustment.objects.filter(new_strike=None).order_by("id").values_list("new_size", flat=True)
    assert list(sizes) == [D("105.2632"), D("210.5264")]
    assert "suspended" not in feed()


def test_the_clock_is_frankfurts_across_a_change_of_daylight_saving_time(empty_desk):
    desk = empty_desk
    desk.list_share(day="2026-03-27")
    action = desk.announce(last_cum_date="2026-03-27", ex_date="2026-03-30")
    desk.at("2026-03-27 17:30").confirm(action)

    statuses = []
    for utc in ("03-27 16:59", "03-27 17:00", "03-29 01:30", "03-29 21:59", "03-29 22:00"):
        Rehearsal.objects.update(clock_at=datetime.fromisoformat(f"2026-{utc}Z"))
        desk.sweep()
        statuses.append(fresh(action).status)

    assert statuses == ["announced", "determined", "determined", "determined", "applied"]

"""One share has one action, whatever its products' currencies, and whichever ISIN a file calls it by."""

from decimal import Decimal

import pytest

from corpactions.models import CashFlow
from corpactions.queries.prices import needed_prices
from corpactions.services import drafting
from corpactions.services.corrections.proposing import propose_redo
from products.errors import Refusal
from products.models import ClosingPrice, Product, Series, Underlying
from tests.corrections import carry_out, propose_file
from tests.desk import ASH, fresh, terms_of

NEW = "DE0007164600"
SPLIT = {"kind": "split", "terms": {"shares_before": "1", "shares_after": "2"}}
RATE = "rate_eur_chf"


@pytest.fixture
def in_francs(desk):
    call, lepo = "ASHC,2026-12-18,C,32,0", "ASHC,2026-12-18,C,2,0"
    desk.load("products", f"ASHC,option,{ASH},Ash AG,XETR,CHF,100")
    desk.load(
        "series", f"{call},standard\n{lepo},lepo", header="product,expiry,call_put,strike,version,style"
    )
    desk.load("positions", f"2026-03-09,ALPHA,P1,{call},4,0\n2026-03-09,BRAVO,P1,{call},0,4")
    desk.load("settlement_prices", f"2026-03-17,{call},2.50\n2026-03-17,{lepo},30")
    return desk


def test_options_in_two_currencies_share_one_action_and_a_confirmed_rate(in_francs):
    desk = in_francs
    action = desk.run(desk.announce(**SPLIT, products=["ASH", "ASHF", "ASHC"]))
    assert action.blocked_reason == "the exchange rate in CHF per EUR of 2026-03-17 has not been entered"

    desk.confirm(action, "0.8", term=RATE)
    desk.sweep()

    assert (terms_of("ASH", "C"), terms_of("ASHC", "C")) == ((20, 1, 200), (16, 1, 200))
    # S is CHF 32, so the LEPO's factor is (16 − 2) / (32 − 2), and its size 214.29.
    assert Series.objects.get(style="lepo").contract_size == 214
    strikes = Series.objects.filter(product__code="ASHC", version=0, call_put="C").order_by("strike")
    assert strikes[3].strike == 16
    assert fresh(action).determination.rates == {"CHF": "0.8"}


def test_a_redo_at_another_rate_resizes_the_lepo_in_the_other_currency(in_francs):
    desk = in_francs
    action = desk.run(desk.announce(**SPLIT, products=["ASH", "ASHF", "ASHC"]))
    desk.confirm(action, "0.8", term=RATE)
    desk.sweep()

    redo = propose_redo(
        **desk.by(), action_id=action.pk, reason="The rate was wrong.", rates={"CHF": Decimal("0.6")}
    )
    action = carry_out(desk, redo)

    # S is now CHF 24, so the LEPO's factor is (12 − 2) / (24 − 2), and its size 220. R is still a half.
    assert Series.objects.get(style="lepo").contract_size == 220
    assert (terms_of("ASH", "C"), terms_of("ASHC", "C")) == ((20, 3, 200), (16, 3, 200))
    assert action.determination.rates == {"CHF": "0.6"}


def test_a_late_price_in_the_other_currency_is_equalised_in_that_currency(in_francs):
    desk = in_francs
    action = desk.run(desk.announce(products=["ASH", "ASHF", "ASHC"]))
    desk.confirm(action, "0.8", term=RATE)
    desk.sweep()

    carry_out(desk, propose_file(desk, "settlement_prices", "2026-03-17,ASHC,2026-12-18,C,32,0,3.10"))

    # R is 0.95 and the new size 105, so a contract loses 100 − 99.75 shares. ALPHA's four lose one.
    flows = CashFlow.objects.filter(account__member__code="ALPHA", change__series__product__code="ASHC")
    assert list(flows.order_by("id").values_list("currency", "amount")) == [
        ("CHF", Decimal("2.50")),
        ("CHF", Decimal("0.60")),
    ]


def test_a_rate_far_from_the_books_needs_a_reason(in_francs):
    action = in_francs.announce(**SPLIT, products=["ASH", "ASHF", "ASHC"])

    with pytest.raises(Refusal, match="the rate that the contracts in EUR and CHF imply"):
        in_francs.at("2026-03-17 18:00").confirm(action, "1.25", term=RATE)


def test_options_that_nobody_holds_need_no_rate(desk):
    desk.load("products", f"ASHC,option,{ASH},Ash AG,XETR,CHF,100")

    action = desk.announce(products=["ASH", "ASHF", "ASHC"])

    assert [price.term for price in needed_prices(action)] == ["cum_price"]


def test_a_second_action_for_the_other_currency_is_sent_to_the_first(in_francs):
    first = in_francs.announce(**SPLIT)

    with pytest.raises(Refusal, match=f"action {first.pk} takes that day's close in EUR"):
        in_francs.draft(**SPLIT, currency="CHF", products=["ASHC"], successors=[], review_note="In francs.")


def test_a_share_may_be_quoted_in_a_currency_that_no_product_has(desk):
    with pytest.raises(Refusal, match="the terms are in USD, but the products in EUR"):
        desk.draft(**SPLIT, currency="USD")
    action = desk.announce(**SPLIT, currency="USD", review_note="The share trades in dollars.")

    with pytest.raises(Refusal, match="that day's action needs it in USD"):
        desk.at("2026-03-17 18:00").load("closing_prices", f"2026-03-17,{ASH},40,EUR")
    desk.load("closing_prices", f"2026-03-17,{ASH},50,USD")
    desk.confirm(action, "0.8", term="rate_usd_eur")

    assert desk.run(action, "50").status == "applied"


def load_successor(desk):
    desk.load("products", f"ASHG,future,{NEW},Ash AG,XETR,EUR,100")


@pytest.mark.parametrize("is_signed_first", [True, False])
def test_a_successor_is_loaded_ahead_under_the_coming_isin(desk, is_signed_first):
    if not is_signed_first:
        load_successor(desk)
    action = desk.announce(**SPLIT, new_isin=NEW)
    load_successor(desk)

    assert desk.run(action).status == "applied"
    assert set(Product.objects.values_list("underlying", "underlying__isin")) == {(action.underlying_id, NEW)}
    assert Underlying.objects.count() == (1 if is_signed_first else 2)


def test_files_may_go_on_using_the_former_isin(desk):
    action = desk.run(desk.announce(**SPLIT, new_isin=NEW))

    report = desk.load(
        "products", f"ASHD,dividend_future,{ASH},Ash AG,XETR,EUR,1000\nASHG,future,{ASH},Ash AG,XETR,EUR,100"
    )
    desk.at("2026-03-18 18:00").load("closing_prices", f"2026-03-18,{ASH},20.10,EUR")

    assert (report.added, report.unchanged, Underlying.objects.count()) == (1, 1, 1)
    assert report.notes == [f"These ISINs are former or coming ones of a share of the book: {ASH} (Ash AG)."]
    assert ClosingPrice.objects.get(underlying=action.underlying, date="2026-03-18").price == Decimal("20.1")


def test_a_share_that_was_joined_with_its_second_entry_can_be_reversed(desk):
    load_successor(desk)
    action = desk.run(desk.announce(**SPLIT, new_isin=NEW))

    next_day = action.ex_date.replace(day=19)
    drafting.propose_reversal(**desk.by(), action_id=action.pk, reason="Void.", effective_date=next_day)
    desk.approve(action)
    desk.at("2026-03-19 00:00").sweep()

    assert set(Product.objects.values_list("underlying__isin", flat=True)) == {ASH}

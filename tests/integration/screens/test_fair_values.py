"""From the model's proposal to a confirmed table, through the pages."""

import math
from datetime import date
from statistics import NormalDist

import pytest

from corpactions.calc.valuation.proposal import days_before
from corpactions.models import Status
from corpactions.queries.fair_values import FairValues
from corpactions.services import signing
from corpactions.services.valuing import run_next_valuation
from corpactions.validation.doubts import open_holds
from products.models import Series
from tests.desk import ASH, fresh, shared_fixture
from tests.staff import ACTIONS, client_of
from tests.takeover import CASH, OFFER, OPEN, VALUES, settle, settlement_cash

CALL, EXPIRY = "ASH,2026-12-18,C,40,0", date(2026, 12, 18)
MODEL = {"public_date": "2026-03-09", "rate": "2"}


def black_scholes_call(spot, day, volatility=0.3, rate=0.02):
    """With no dividends, an American call is worth the same."""
    years, cdf = (EXPIRY - day).days / 365, NormalDist().cdf
    spread = volatility * math.sqrt(years)
    d1 = (math.log(spot / 40) + rate * years) / spread + spread / 2
    return spot * cdf(d1) - 40 * math.exp(-rate * years) * cdf(d1 - spread)


@shared_fixture
def offer(desk):
    """The call traded at a volatility of 30% until the offer, and at far less on the day itself."""
    days = days_before(date(2026, 3, 9))
    desk.load("closing_prices", "\n".join(f"{day},{ASH},38,EUR" for day in [*days, "2026-03-09"]))
    prices = [f"{day},{CALL},{black_scholes_call(38, day):.4f}" for day in days]
    desk.load("settlement_prices", "\n".join([*prices, f"2026-03-09,{CALL},0.50"]))
    return desk.announce(**OFFER)


def page_of(action, step=""):
    return f"{ACTIONS}/{action.pk}/fair-values/{step}"


def run_model(desk, action, **typed):
    client = client_of(desk.supervisor)
    assert client.post(page_of(action, "model/"), MODEL | typed).status_code == 302
    run_next_valuation(now=desk.now)
    return client


def test_the_model_values_what_it_can_and_names_the_rest(desk, offer):
    page = run_model(desk, offer).get(page_of(offer))

    put, call = (line for line, _ in page.context["form"].rows())
    assert (float(call.proposed.volatility), call.proposed.days) == (pytest.approx(0.3, abs=0.002), 10)
    assert float(call.proposed.value) == pytest.approx(black_scholes_call(45, date(2026, 3, 17)), abs=0.02)
    assert (call.intrinsic, put.proposed.value) == (5, None)
    assert "Not modelled: no day has both" in page.text
    alpha, bravo = page.context["cash"]
    # The future is worth 45 × e^(0.02 × 276 / 365) = 45.69, and ALPHA is 5 short from 40.50.
    assert (alpha.receives, alpha.pays, bravo.net) == (1000 * call.proposed.value, 2595, -alpha.net)


def test_one_person_accepts_and_edits_and_another_confirms_what_they_saw(desk, offer):
    client, second = run_model(desk, offer), client_of(desk.officers[0])
    client.post(page_of(offer, "accept/"), {"valuation_id": offer.valuations.get().pk})
    seen = FairValues(offer).pending
    for side in ("C", ""):
        field = f"value_{Series.objects.get(call_put=side).pk}"
        assert client.post(page_of(offer), {field: VALUES[side], "reason": "Agreed."}).status_code == 302
    second.post(page_of(offer), {field: "1", "reason": "Not for an officer."})
    confirm = page_of(offer, "confirm/")

    assert "look at it again" in second.post(confirm, {"table_id": seen.pk}, follow=True).text
    latest = {"table_id": FairValues(offer).pending.pk}
    assert "someone else must" in client.post(confirm, latest, follow=True).text
    assert "Fair values to enter or confirm" in second.get("/approvals/").text
    second.post(confirm, latest)

    assert desk.run(offer, close=None).status == Status.APPLIED
    assert settlement_cash() == CASH
    assert "Confirmed the fair values" in client.get(f"{ACTIONS}/{offer.pk}/change/").text


def test_the_pages_csv_loads_as_it_is(desk, offer):
    sheet = run_model(desk, offer).get(f"{ACTIONS}/{offer.pk}/fair-values.csv")
    header, rows = sheet.getvalue().decode("utf-8-sig").split("\n", 1)

    assert desk.load("fair_values", rows, header=header.strip()).added == 2


def test_dividends_beyond_the_share_value_nothing_and_say_so(desk, offer):
    client = run_model(desk, offer, **{"dividends[0].date": "2026-05-04", "dividends[0].amount": "120"})

    assert "are worth more than the share" in client.get(page_of(offer)).text
    assert "not 200%" in client.post(page_of(offer, "model/"), MODEL | {"rate": "200"}).text


def test_a_value_below_intrinsic_value_is_held_until_two_people_waive_it(desk):
    action = settle(desk, VALUES | {"C": "4.99"})
    assert "ASH 2026-12-18 C 40 at 4.99, which is below its intrinsic value 5.00" in action.blocked_reason
    assert (
        "Below its intrinsic value"
        in client_of(desk.supervisor).get(page_of(action), {"show": "attention"}).text
    )

    assert len(list(desk.cast.waive_price_doubts(desk.now, action))) == 1
    desk.sweep()

    assert (fresh(action).status, open_holds(fresh(action))) == (Status.APPLIED, [])


@pytest.mark.parametrize("terms", [OFFER | {"conditional": True}, {"dates_to_follow": True}])
def test_an_action_with_an_open_date_shows_on_every_page_and_stays_on_the_start_page(desk, terms):
    action = desk.approve(desk.draft(**terms, **OPEN), signatures=0)
    officer, own = client_of(desk.officers[0]), f"{ACTIONS}/{action.pk}"
    pages = ["/admin/", "/approvals/", f"{ACTIONS}/", f"{own}/change/", f"{own}/dossier.zip", "/circulars/"]
    pages += [
        f"/admin/products/underlying/{action.underlying_id}/change/",
        *[page_of(action)] * action.is_settlement,
    ]

    def look(*more):
        for path in (*pages, *more):
            response = officer.get(path, follow=True)
            assert response.status_code == 200, path
            assert path.endswith(".zip") or not any(w in response.text for w in (" None", ">None<")), path

    look(f"/approvals/{action.proposal_id}/")
    for signatory in desk.officers:
        signing.sign(**desk.by(signatory), revision_id=action.proposal_id, digest=action.proposal.digest)
    desk.at("2026-09-01 19:00").sweep()
    look("/circulars/001-26/")
    assert "Ex date to follow" in client_of(desk.supervisor).get("/admin/").text

"""A takeover is valued and settled through Chromium, against gunicorn, beat and the Celery workers."""

import pytest
from playwright.sync_api import expect

from tests.browser.visitors import press
from tests.staff import PASSWORD, with_password
from tests.takeover import CASH, OFFER, settlement_cash


@pytest.mark.slow
def test_from_the_model_to_the_settlement(desk, people):
    desk.announce(**OFFER, public_date="2026-03-09")
    desk.at("2026-03-17 12:00")
    page = people.arrive("/admin/", with_password(desk.supervisor).username, PASSWORD)
    press(page, "Fair values")
    press(page, "Run the model")
    page.get_by_label("Interest rate").fill("2,04")  # 45 × e^(0.0204 × 276 / 365) = 45.70
    press(page, "Run")
    press(page, "Accept 1 value")  # there once the worker has answered
    expect(page.get_by_role("row", name="ASH 2026-12-18 C 40")).to_contain_text("Not modelled")
    page.get_by_label("Fair value of ASH 2026-12-18 C 40").fill("6,25")
    page.get_by_label("Where the values come from").fill("The market makers' mean.")
    press(page, "Enter the changed values")
    expect(page.get_by_role("button", name="Confirm the table")).to_have_count(0)

    second = people.arrive("/approvals/", with_password(desk.officers[0]).username, PASSWORD)
    press(second, "Fair values")
    expect(second.get_by_role("row", name="ALPHA")).to_contain_text("3650.00")
    press(second, "Confirm the table")

    desk.at("2026-03-18 00:00")
    press(page, "Back to the action")
    expect(page.locator("[aria-current=step]")).to_have_text("Applied")
    press(page, "Cash flows")
    expect(page.get_by_role("row", name="Settlement")).to_have_count(4)
    assert settlement_cash() == CASH

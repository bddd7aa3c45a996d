"""A field leads to its place in the notice, which stays in view."""

import pytest
from playwright.sync_api import expect

from tests.browser.test_a_day import log_in
from tests.browser.visitors import press
from tests.unit.notices.samples import WEB

pytestmark = pytest.mark.slow

FILLER = "More is to be found on the website.\n" * 80
STORY = (
    "Holders may buy 1 new share for every 4 shares held at EUR 30.00, subject to a vote on 16 March 2026.\n"
    f"{FILLER}Ex date will be 18 March 2026."
)


def test_a_field_leads_to_its_sentence(desk, people):
    page = log_in(people, "/admin/corpactions/corporateaction/notice/", desk.supervisor)
    page.get_by_label("Or paste its text").fill(WEB["en"].format("Rights Issue", STORY))
    press(page, "Read")
    shown = page.locator("mark.shown")

    page.get_by_label("Ex date", exact=True).focus()
    expect(shown).to_have_text("18 March 2026")
    expect(shown).to_be_in_viewport()
    page.get_by_label("Review note").focus()
    expect(page.locator("pre.source")).to_be_in_viewport()
    page.locator("[data-place='terms.subscription_price']").click()
    expect(shown).to_have_text("EUR 30.00")
    expect(shown).to_be_in_viewport()

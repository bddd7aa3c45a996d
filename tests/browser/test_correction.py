"""A late file, from its upload to the corrected cash, through Chromium and a real worker."""

import pytest
from playwright.sync_api import expect

from tests.browser.visitors import press
from tests.corrections import FUTURE
from tests.desk import HEADERS
from tests.staff import PASSWORD, proof_of, with_password

TRUE_POSITIONS = f"2026-03-17,ALPHA,P1,{FUTURE},500,0\n2026-03-17,BRAVO,P1,{FUTURE},0,500"


@pytest.mark.slow
def test_from_a_late_file_to_corrected_cash(desk, people):
    desk.run(desk.announce())
    desk.at("2026-03-18 19:00").load("settlement_prices", f"2026-03-18,{FUTURE},39.475")
    page = people.arrive("/admin/corpactions/upload/add/", with_password(desk.supervisor).username, PASSWORD)
    data = f"{HEADERS['positions']}\n{TRUE_POSITIONS}\n".encode()
    page.get_by_label("Kind").select_option("positions")
    page.get_by_label("File").set_input_files({"name": "late.csv", "mimeType": "text/csv", "buffer": data})
    press(page, "Upload")
    expect(page.get_by_text("Nothing was loaded.")).to_be_visible()
    press(page, "Propose it as a correction")
    page.get_by_label("Reason").fill("The clearing system has sent the day's positions again.")
    press(page, "Preview")
    expect(page.locator("#correction").get_by_role("row").filter(has_text="ALPHA")).to_contain_text(
        "53157.92"
    )
    press(page, "Submit for signatures")

    for officer in desk.officers:
        inbox = people.arrive("/approvals/", with_password(officer).username, PASSWORD)
        proof = proof_of(officer)
        press(inbox, "Review")
        expect(inbox.locator("#correction")).to_contain_text("EUR -53157.92")
        inbox.get_by_label("Your password").fill(proof["password"])
        inbox.get_by_label("Code from").fill(proof["code"])
        press(inbox, "Sign")

    page.reload()
    expect(page.get_by_role("link", name="Ash AG: Rights issue – corrected")).to_be_visible()
    press(page, "Cash flows")
    margins = page.get_by_role("row").filter(has_text="ALPHA").filter(has_text="Variation margin")
    expect(margins).to_have_count(2)
    expect(margins.filter(has_text="002/26")).to_contain_text("53157.92")
    expect(margins.filter(has_text="-526.32")).to_contain_text("001/26")

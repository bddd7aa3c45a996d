"""Through Chromium, against gunicorn, beat and a Celery worker."""

import base64
import json

import pytest
from django_otp.oath import totp
from playwright.sync_api import expect

from products.models import Series
from tests.browser.visitors import PHONE, press
from tests.desk import ASH, RIGHTS
from tests.staff import PASSWORD, with_password

pytestmark = pytest.mark.slow

COMPANY = "Łódź <b>&</b> Sons"
# The browser's own calendar is out of a test's reach, so this does what it does.
PICK = "(calendar, day) => { calendar.value = day; calendar.dispatchEvent(new Event('change')) }"


def log_in(people, path, user, **options):
    return people.arrive(path, with_password(user).username, PASSWORD, **options)


def enrol_and_sign(page):
    press(page, "set up your authenticator")
    key = base64.b32decode(page.locator("main code").inner_text())
    page.get_by_label("Your password").fill(PASSWORD)
    page.get_by_label("Code from").fill(f"{totp(key):06}")
    press(page, "Set up")
    press(page, "Review")
    expect(page.locator(".circular-title")).to_have_text(f"{COMPANY}: Rights issue")
    assert page.evaluate("document.documentElement.scrollWidth <= innerWidth")
    page.get_by_label("Your password").fill(PASSWORD)
    page.get_by_label("Code from").fill(f"{totp(key, drift=1):06}")  # a code works once
    press(page, "Sign")


def test_from_a_notice_to_the_history(desk, people):
    page = log_in(people, "/admin/", desk.supervisor)
    press(page, "Read a notice")
    notice = json.dumps(RIGHTS | {"company": COMPANY}).encode()
    page.get_by_label("File").set_input_files(
        {"name": "ash.json", "mimeType": "text/plain", "buffer": notice}
    )
    press(page, "Read")
    expect(
        page.get_by_text("For every 4 shares held, shareholders may buy 1 share at EUR 30")
    ).to_be_visible()
    press(page, "Save as a draft")
    press(page, "Submit for signatures")

    first, second = (log_in(people, "/approvals/", officer, viewport=PHONE) for officer in desk.officers)
    enrol_and_sign(first)
    enrol_and_sign(second)
    expect(second.get_by_role("status")).to_contain_text("Circular 001/26 is published")

    desk.at("2026-03-18 06:00")
    page.goto("/admin/")
    press(page, "Enter the price")
    page.get_by_label("Closing price of 2026-03-17, in EUR").fill("40,00")
    press(page, "Enter the price")
    first.reload()
    press(first, "Confirm")
    first.get_by_label("Closing price of").fill("40")
    press(first, "Confirm")
    expect(first.locator("[aria-current=step]")).to_have_text("Applied")  # with no reload by hand

    page.goto("/admin/products/series/?q=ASHF")
    press(page, "ASHF")
    row = page.get_by_role("row").filter(has_text="001/26")
    for told in ("100.0000 → 105.2632", "40.5000 → 38.4750", "First Officer", "Second Officer"):
        expect(row).to_contain_text(told)
    press(page, "History")
    expect(page.get_by_role("row").filter(has_text="001/26")).to_contain_text("Rights issue applied")


def test_capture_by_hand(desk, people):
    page = log_in(people, "/admin/corpactions/corporateaction/add/", desk.supervisor)
    page.get_by_label("Name, ISIN or product code").fill("ashf")
    press(page, "Search")
    press(page, "Ash AG")
    expect(page.get_by_label("ISIN of the share")).to_have_value(ASH)
    page.locator(".day input[type=date]").first.evaluate(PICK, "2026-04-08")
    expect(page.get_by_label("Ex date", exact=True)).to_have_value("2026-04-08")
    page.get_by_label("Measure").select_option("split")
    page.get_by_label("Ex date", exact=True).fill("7.4.2026")
    press(page, "Propose the rest")
    expect(page.get_by_label("Last cum day")).to_have_value("2026-04-02")  # before Easter
    expect(page.get_by_role("group", name="Affected").get_by_role("checkbox", checked=True)).to_have_count(2)
    expect(page.get_by_label("Became public on")).to_be_hidden()
    expect(page.get_by_label("New code").first).to_have_value("ASHG")
    expect(page.get_by_label("Subscription price")).to_be_hidden()
    page.get_by_label("Shares before").fill("1")
    page.get_by_label("Shares after").fill("3")
    expect(page.get_by_text("R = 1 / 3")).to_be_visible()
    press(page, "Save as a draft")
    expect(page.locator("#impact")).to_contain_text("0.33333333")


def test_a_file_is_tried_and_then_loaded_by_the_worker(desk, people):
    page = log_in(people, "/admin/corpactions/upload/add/", desk.supervisor)
    rows = "Product;Expiry;Call put;Strike;Version\r\nash;18.12.2026;Put;42,50;0\r\n".encode("utf-16")
    page.get_by_label("Kind").select_option("series")
    page.get_by_label("File").set_input_files({"name": "s.csv", "mimeType": "text/csv", "buffer": rows})
    press(page, "Upload")
    expect(page.get_by_role("cell", name="2026-12-18")).to_be_visible()
    assert not Series.objects.filter(strike="42.5").exists()
    press(page, "Load it")
    expect(page.get_by_text("Loaded.", exact=True)).to_be_visible()
    assert Series.objects.filter(strike="42.5").exists()


def test_swagger_ui_works_offline(people):
    expect(people.arrive("/api/v1/docs/").get_by_text("/api/v1/cash-flows/", exact=True)).to_be_visible()

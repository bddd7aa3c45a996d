"""`exdate demo` as a stranger gets it."""

import json
import re
from urllib.request import Request

import pytest
from playwright.sync_api import expect

from tests.browser.visitors import press, visitors
from tests.processes import demonstrating, environment, exdate, http

pytestmark = pytest.mark.slow


def test_a_visitor_does_what_the_demo_says(installed, tmp_path):
    env = environment(EXDATE_HOME=tmp_path / "home")
    with demonstrating(env, script=installed, cwd=tmp_path) as (url, logins, guide), visitors(url) as people:
        page = people.arrive("/admin/", "supervisor", logins["supervisor"])
        press(page, "Confirm")
        page.get_by_label("Closing price of").fill(re.search(r"EUR ([\d.]+),", guide)[1])
        press(page, "Confirm")
        expect(page.locator("[aria-current=step]")).to_have_text("Applied")

        token, address = re.search(r'curl -H "Authorization: (.+)" (\S+)', guide).groups()
        first = json.load(http.open(Request(address, headers={"Authorization": token})))["results"][0]
        pdf = http.open(f"{url}/circulars/110-08.pdf").read()
        calendar = http.open(f"{url}/circulars/ex-dates.ics").read()
        metrics = http.open(f"{url}/metrics").read()
        schema = http.open(f"{url}/api/v1/schema/").read()

    assert (first["product"], first["new_size"]) == ("RBSF", "1165.0727")
    assert pdf.startswith(b"%PDF")
    assert people.complaints == []
    assert b"BEGIN:VEVENT" in calendar
    assert b"exdate_overdue_actions" in metrics
    assert b"/api/v1/cash-flows/" in schema
    (tmp_path / "110-08.pdf").write_bytes(pdf)
    read_back = exdate("read_notice", "110-08.pdf", env=env, script=installed, cwd=tmp_path)
    assert json.loads(read_back.stdout)["ex_date"] == "2008-05-15"

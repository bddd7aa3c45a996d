"""`exdate demo` as a stranger gets it: installed outside the checkout."""

import json
import re
import subprocess
import sys
import sysconfig
import venv
from pathlib import Path
from urllib.request import Request

import pytest
from playwright.sync_api import expect

from tests.browser.visitors import press, visitors
from tests.processes import demonstrating, environment, http

CHECKOUT = Path(__file__).parents[2]
PIP = [sys.executable, "-m", "pip", "--quiet"]
OFFLINE = ["--no-deps", "--no-build-isolation", "--no-index"]


def from_a_wheel(folder):
    subprocess.run([*PIP, "wheel", *OFFLINE, "--wheel-dir", folder, CHECKOUT], check=True)
    return next(folder.glob("*.whl"))


def from_git(folder):
    if not (CHECKOUT / ".git").exists():
        pytest.skip("this is not a git checkout")
    return f"git+{CHECKOUT.as_uri()}"


@pytest.fixture(params=[from_a_wheel, from_git])
def installed(request, tmp_path):
    """The `exdate` of a new environment. It borrows our libraries, but not our link to the checkout."""
    venv.create(root := tmp_path / "environment", symlinks=True)
    packages = Path(sysconfig.get_path("purelib", vars={"base": root}))
    (packages / "libraries.pth").write_text(sysconfig.get_path("purelib"))
    install = ["--python", root / "bin/python", "install", *OFFLINE, "--ignore-installed"]
    subprocess.run([*PIP, *install, request.param(tmp_path)], check=True, cwd=tmp_path)
    assert (packages / "config/templates/admin/today.html").exists()
    return root / "bin/exdate"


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

    assert (first["product"], first["new_size"]) == ("RBSF", "1165.0727")
    assert pdf.startswith(b"%PDF")
    assert people.complaints == []

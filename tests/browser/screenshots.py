"""`make screenshots`: the README's pictures, taken from the running demo."""

import sys
from pathlib import Path
from tempfile import TemporaryDirectory

from tests.browser.visitors import press, visitors
from tests.processes import demonstrating, environment


def take_screenshots(folder):
    with (
        TemporaryDirectory() as home,
        demonstrating(environment(EXDATE_HOME=home)) as (url, logins, _),
        visitors(url) as people,
    ):
        desk = people.arrive("/admin/", "supervisor", logins["supervisor"])
        desk.screenshot(path=folder / "today.png")
        press(desk, "Merlin Mills plc: Rights issue")
        desk.screenshot(path=folder / "action.png", full_page=True)
        desk.goto("/admin/corpactions/corporateaction/?q=Royal+Bank")
        press(desk, "Royal Bank of Scotland")
        desk.screenshot(path=folder / "applied.png")
        desk.goto("/admin/products/product/?q=KESF")
        press(desk, "KESF")
        desk.screenshot(path=folder / "contract.png", full_page=True)

        officer = people.arrive("/approvals/", "officer2", logins["officer2"])
        with officer.expect_navigation():
            officer.locator(".item", has_text="Bonus issue").get_by_role("link", name="Review").click()
        officer.screenshot(path=folder / "review.png")

        people.arrive("/circulars/110-08/").screenshot(path=folder / "circular.png")


if __name__ == "__main__":
    take_screenshots(Path(sys.argv[1]))

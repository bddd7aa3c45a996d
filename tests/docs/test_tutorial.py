"""Follows docs/tutorial.md on an empty book. Its figures were worked out apart from the product."""

import csv
import re
import subprocess
from contextlib import ExitStack
from pathlib import Path

import pytest

from corpactions.queries.due import due_actions
from products.models import Rehearsal, Series
from products.queries import clock
from tests.desk import frankfurt
from tests.docs.manual import ROOT, code_blocks, read, section, tables
from tests.docs.reader import Reader
from tests.logins import link_in
from tests.processes import EXDATE, serving, wait_for
from tests.staff import PASSWORD

pytestmark = pytest.mark.slow

TUTORIAL = read("docs/tutorial.md")
HEADINGS = ("What changed", "Cash by member")
NEXT_MARGIN = "Through the next variation margin"
SERVE = "exdate serve --port 8000"


class Terminal:
    """Runs commands in bash. They, the server and its worker share the test's database and clock."""

    def __init__(self, env, stack):
        self.env, self.stack, self.set_up = env, stack, []

    def run(self, line):
        if line == SERVE:
            self.stack.enter_context(serving(self.env))  # on a port that is free
        elif line.startswith(("cd ", "export ")):
            self.set_up.append(line)
        else:
            script = " && ".join([*self.set_up, line])
            done = subprocess.run(
                ["bash", "-c", script], env=self.env, cwd=ROOT, capture_output=True, text=True
            )
            assert done.returncode == 0, done.stderr
            return done.stdout
        return ""


@pytest.fixture
def terminal(live_env, tmp_path):
    path = f"{Path(EXDATE).parent}:{live_env['PATH']}"
    env = live_env | {"PATH": path, "HOME": str(tmp_path), "DJANGO_SUPERUSER_PASSWORD": PASSWORD}
    with ExitStack() as stack:
        yield Terminal(env, stack)


def part(heading):
    return section(TUTORIAL, f"## {heading}")


def commands(text):
    return [line for block in code_blocks(text, "sh") for line in block.splitlines()]


def as_in(table, export):
    """The export's rows in the columns of a table of the page. Of the members, the page shows ALPHA."""
    rows = [row for row in csv.DictReader(export.splitlines()) if row.get("member", "ALPHA") == "ALPHA"]
    return [{name: row[name] for name in table[0]} for row in rows]


class Newcomer:
    """Each step of the tutorial, under its heading."""

    def __init__(self, terminal):
        self.terminal, self.used, self.commands, self.rows = terminal, set(), [], {}

    def run(self, text):
        lines = commands(text)
        self.commands += lines
        return [self.terminal.run(line + " --noinput" * ("createsuperuser" in line)) for line in lines]

    def add_the_people(self, text):
        admin = Reader(self.used).log_in("admin")
        admin.follow("Users", "Add a user").press(
            "Save", {"Username": "supervisor", "Market supervision": True}
        )
        admin.follow("Users", "supervisor", "Send a new link").press("Send a new link")  # the first is lost
        Reader(self.used).choose_password(link_in(admin.text))
        for name in ("officer1", "officer2"):
            admin.follow("Users", "Add a user").press("Save", {"Username": name})
        admin.press("Log out")
        for printed in self.run(text):
            Reader(self.used).choose_password(link_in(printed))
        self.officers = [Reader(self.used).log_in(name) for name in ("officer1", "officer2")]
        for officer in self.officers:
            officer.follow("Approvals", "set up your authenticator").scan_key().prove("Set up")
        self.officers[0].follow("Approvals", "Vouch").prove("Vouch")

    def capture(self, text):
        typed = {row["Field"].strip("*"): row["Value"] for row in next(tables(text))}
        self.supervisor = (
            Reader(self.used).log_in("supervisor").follow("Corporate actions", "Capture an action")
        )
        self.supervisor.press("Search", {"Name": "Example"}).follow("Example AG").press(
            "Save as a draft", typed
        )
        self.action_page = self.supervisor.press("Submit for signatures").url
        wait_for(lambda: "Blocked" in self.supervisor.open(self.action_page).text, "the block")

    def sign(self):
        for officer in self.officers:
            officer.follow("Approvals", "Review").prove("Sign")
        assert "Example AG" in self.supervisor.follow("Circulars").text

    def give_the_close(self, text):
        wait_for(lambda: "suspended" in self.supervisor.open(self.action_page).text, "the suspension")
        entered, confirmed = ({"Closing price": price} for price in re.findall(r"[Tt]ype `(.*?)`", text))
        self.supervisor.open(self.action_page).follow("Enter the price").press("Enter the price", entered)
        self.officers[0].follow("Approvals", "Confirm").press("Confirm", confirmed)

    def propose_the_redo(self, text):
        typed = {"Closing price": re.search(r"to `(.*?)`", text)[1], "Reason": "The wrong line was read."}
        self.supervisor.open(self.action_page).follow("Put it right", "Redo").press("Preview", typed)
        assert r_factor(text) in self.supervisor.text
        assert NEXT_MARGIN in self.supervisor.text
        assert "ALPHA EXAF 5 EUR 0.00 EUR " + re.search(r"× 5 = `(.*?)`", text)[1] in self.supervisor.text
        self.supervisor.press("Submit for signatures")

    def check_the_result(self, text):
        """Each export has the rows of its table, after those that it had before."""
        wait_for(lambda: not due_actions(clock.now()).exists(), "the worker")
        self.supervisor.open(self.action_page)
        assert re.search(r'aria-current="step">Applied<', self.supervisor.html)
        assert r_factor(text) in self.supervisor.text
        assert all(heading in self.supervisor.text for heading in HEADINGS)
        for command, export, table in zip(commands(text), self.run(text), tables(text), strict=True):
            shown = self.rows.setdefault(command, [])
            shown += [{name: cell for name, cell in row.items() if name != "Worked out"} for row in table]
            assert as_in(shown, export) == shown


def r_factor(text):
    return re.search(r"= `(\d\.\d{8})`", text)[1]


def test_a_newcomer_gets_what_the_tutorial_says(terminal):
    Rehearsal.objects.create(clock_at=frankfurt("2026-06-08 10:00"))  # the redo needs a day that is open
    newcomer = Newcomer(terminal)

    newcomer.run(part("Start an empty book"))
    newcomer.add_the_people(part("Add the people"))
    newcomer.run(part("Load the book"))
    newcomer.capture(part("Capture the action"))
    newcomer.sign()
    newcomer.give_the_close(part("Give the closing price"))
    newcomer.check_the_result(part("Check the result"))

    newcomer.supervisor.follow("Series")
    listed = Series.objects.filter(version=0, product__code="EXA").values_list("strike", "contract_size")
    assert set(listed) == {(strike, 100) for strike in range(35, 42)}

    newcomer.propose_the_redo(part("Correct a wrong closing price"))
    newcomer.sign()
    newcomer.check_the_result(part("Correct a wrong closing price"))
    [verdict] = newcomer.run(part("Check the record"))

    assert verdict.startswith("intact")
    assert newcomer.commands == commands(TUTORIAL)
    assert set(re.findall(r"\*\*(.*?)\*\*", TUTORIAL)) - newcomer.used == {"Applied", NEXT_MARGIN, *HEADINGS}

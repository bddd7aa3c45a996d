"""The installed product, with none of the development libraries to lean on."""

import csv
import subprocess

import pytest
from openpyxl import Workbook

from tests.desk import ASH, HEADERS
from tests.installation.conftest import PROJECT
from tests.processes import environment, exdate

pytestmark = pytest.mark.slow

IMPORT_EVERY_MODULE = """
import importlib, importlib.util, pkgutil, sys, django
django.setup()
for name in ("config", "corpactions", "products"):
    package = importlib.import_module(name)
    assert package.__file__.startswith(sys.prefix), package.__file__
    for module in pkgutil.walk_packages(package.__path__, name + "."):
        if not module.name.endswith("__main__"):
            importlib.import_module(module.name)
assert not any(map(importlib.util.find_spec, ["pytest", "mypy", "tests"]))
"""
TRADING_DAY_AFTER_CHRISTMAS = """
import datetime, sys
from products.calendars import next_trading_day
print(next_trading_day(datetime.date(2025, 12, 23), sys.argv[1]))
"""


@pytest.fixture
def run(installed, tmp_path):
    env = environment(EXDATE_HOME=tmp_path / "home")
    return lambda *arguments: exdate(*arguments, env=env, script=installed, cwd=tmp_path).stdout


def test_every_module_imports(installed, tmp_path):
    env = environment(DJANGO_SETTINGS_MODULE="config.settings", EXDATE_HOME=tmp_path)

    subprocess.run(
        [installed.with_name("python"), "-c", IMPORT_EVERY_MODULE], env=env, cwd=tmp_path, check=True
    )


@pytest.mark.parametrize("market", ["XEUR", "XETR", "MTAA"])
def test_it_knows_the_holidays(installed, tmp_path, market):
    """A library that lacks a market raises nothing: every weekday would count as a trading day."""
    command = [installed.with_name("python"), "-c", TRADING_DAY_AFTER_CHRISTMAS, market]

    assert subprocess.check_output(command, env=environment(), cwd=tmp_path, text=True) == "2025-12-29\n"


def test_it_knows_its_version(run):
    assert run("--version") == f"exdate {PROJECT['version']}\n"


def test_the_main_job(installed, run, tmp_path):
    book = next(installed.parents[1].glob("lib/*/site-packages/corpactions/rehearsal/demo/book"))
    workbook = Workbook()
    for row in (HEADERS["products"], f"ASH,option,{ASH},Ash AG,XETR,EUR,100"):
        workbook.active.append(row.split(","))
    workbook.save(tmp_path / "products.xlsx")

    run("replay", book, "--until", "2008-12-31")

    actions = csv.DictReader(run("export", "actions").splitlines())
    assert [(action["circular"], action["status"], action["r_factor"]) for action in actions] == [
        ("110/08", "applied", "0.85831556"),
        ("154/08", "applied", "0.99896480"),
        ("276/08", "applied", "0.93235294"),
        ("296/08", "not_adjusted", ""),
        ("299/08", "not_adjusted", ""),
    ]
    assert run("verify_audit").startswith("intact")
    assert "Ash AG" in run("load", "products", "products.xlsx", "--dry-run")

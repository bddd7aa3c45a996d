"""What can be checked of the manual without a database."""

import json
import re
from decimal import Decimal
from importlib import import_module

import pgtrigger
import pytest
from django.apps import apps

from corpactions.calc.events import KINDS
from corpactions.calc.request import calculate
from corpactions.models import Status
from tests.docs.manual import PAGES, ROOT, code_blocks, read, section, tables

ON_MANY_TABLES = ("append_only", "never_deleted", "through_services")  # the page says which in words


def prose(page):
    return re.sub(r"^```.*?^```", "", read(page), flags=re.DOTALL | re.MULTILINE)


def links(page):
    return [link for link in re.findall(r"\]\(([^)]+)\)", prose(page)) if "://" not in link]


def anchors(page):
    """As GitHub makes them."""
    headings = re.findall(r"^#+ (.*)", prose(page), re.MULTILINE)
    return {re.sub(r"[^\w -]", "", heading.lower()).replace(" ", "-") for heading in headings}


def names(cell):
    return re.findall(r"`([\w.]+)`", cell)


def rows(page, heading):
    return [row for table in tables(section(read(page), heading)) for row in table]


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_every_link_and_anchor_resolves(page):
    def resolves(link):
        path, _, anchor = link.partition("#")
        target = page.parent / path if path else page
        return target.is_file() and (not anchor or anchor in anchors(target))

    assert [link for link in links(page) if not resolves(link)] == []


def test_the_readme_lists_every_page():
    listed = re.findall(r"\]\((docs/\w+\.md)\)", section(read("README.md"), "## Manual"))

    assert sorted(ROOT / name for name in listed) == PAGES[1:]


def test_the_adjustment_in_the_readme_is_what_the_product_calculates():
    readme = read("README.md")
    size, strike, price, value = (list(row.values())[1:] for row in next(tables(readme)))
    option = {"type": "option", "strike": strike[0], "contract_size": size[0]}
    future = {"type": "future", "settlement_price": price[0], "contract_size": size[0]}
    terms = {"held": "4", "offered": "1", "subscription_price": "4.50"}
    event = {"kind": "rights_issue", "terms": terms, "ex_date": "2008-11-13", "currency": "EUR"}

    result = calculate(event | {"cum_price": "6.80", "series": [option, future]})

    option, future = result["series"]
    assert f"R = 6.34 / 6.80 = {result['r_factor']}," in readme
    assert (option["strike"], option["contract_size"]) == (strike[1], size[1])
    assert (future["settlement_price"], future["contract_size"]) == (price[1], size[1])
    assert [f"{Decimal(a) * Decimal(b):.2f}" for a, b in zip(size, price, strict=True)] == value


def test_every_trigger_is_listed_with_its_tables():
    listed = {
        (trigger, model)
        for row in rows("docs/database.md", "### Triggers")
        for trigger in names(row["Trigger"])
        for model in names(row["On"]) or [None]
    }

    assert listed == {
        (trigger.name, None if trigger.name in ON_MANY_TABLES else model.__name__)
        for model, trigger in pgtrigger.registered()
    }


def test_the_listed_constraints_exist():
    listed = {
        (*names(row["Constraint"]), *names(row["On"])) for row in rows("docs/database.md", "### Constraints")
    }

    assert listed
    assert listed <= {
        (c.name, model.__name__) for model in apps.get_models() for c in model._meta.constraints
    }


def test_each_line_in_the_diagrams_of_models_is_a_foreign_key():
    lines = set(re.findall(r"(\w+) \S\S--\S\S (\w+) :", read("docs/database.md")))
    keys = {
        (field.related_model.__name__, model.__name__)
        for model in apps.get_models()
        for field in model._meta.fields
        if field.related_model
    }

    assert lines
    assert lines <= keys


def test_the_diagram_of_states_has_every_status():
    [diagram] = code_blocks(read("docs/supervision.md"), "mermaid")

    assert set(re.findall(r"--> (\w+)", diagram)) == set(Status)


def test_the_python_names_of_the_glossary_are_where_it_says():
    places = [
        (*names(row["In"]), name)
        for row in rows("docs/glossary.md", "## Python names")
        for name in names(row["Name"])
    ]

    assert places
    assert [(module, name) for module, name in places if not hasattr(import_module(module), name)] == []


def test_the_example_of_a_new_kind_gives_what_the_page_says(monkeypatch):
    page, defined = read("docs/extending.md"), {}
    [source], [request] = code_blocks(page, "python"), code_blocks(page, "json")
    exec(source, defined)
    monkeypatch.setitem(KINDS, "loyalty_bonus", defined["LoyaltyBonus"])

    result = calculate(json.loads(request))

    assert f"`r_factor` {result['r_factor']}," in page
    assert f"`contract_size` {result['series'][0]['contract_size']}." in page


def test_the_command_for_a_new_kind_runs_the_tests_that_ask_for_its_examples():
    [command] = code_blocks(read("docs/extending.md"), "sh")
    named = [ROOT / word for word in command.split()[1:]]
    asks = re.compile(r"set\(KINDS\)|in KINDS\.items\(\)")
    asking = [path for path in (ROOT / "tests").rglob("test_*.py") if asks.search(path.read_text())]

    assert asking
    assert all(path.exists() for path in named)
    assert [path for path in asking if path not in named and path.parent not in named] == []

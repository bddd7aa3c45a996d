"""An event kind is one class: calculation, circular and reader need nothing else."""

from dataclasses import dataclass
from decimal import Decimal
from fractions import Fraction

import pytest

from corpactions.calc.events import KINDS, Event, Text, Unit
from corpactions.calc.events.base import term
from corpactions.calc.request import calculate
from corpactions.documents.labels import LABELS, LANGUAGES, label_pattern
from corpactions.notices import read_notice
from products.errors import Refusal
from tests.unit.documents.editions import announcement, edition, pdf

ACTION = {"kind": "stock_dividend", "terms": {"percent": "2.5"}, "currency": "EUR", "ex_date": "2026-03-16"}


@dataclass(frozen=True, kw_only=True)
class StockDividend(Event):
    kind = "stock_dividend"
    title = Text("Stock dividend", "Aktiendividende")

    percent: Decimal = term("New shares per hundred", "Neue Aktien je hundert", Unit.SHARES)

    def factor(self, close: Fraction) -> Fraction:
        return 100 / (100 + Fraction(self.percent))

    def formula(self) -> str:
        return "100 / (100 + {percent})"

    def in_words(self) -> Text:
        return Text("Every 100 shares receive {percent}.", "Auf je 100 Aktien entfallen {percent}.")


@pytest.fixture(autouse=True)
def listed(monkeypatch):
    monkeypatch.setitem(KINDS, StockDividend.kind, StockDividend)
    label_pattern.cache_clear()
    yield
    label_pattern.cache_clear()


def test_it_is_calculated():
    assert calculate(ACTION)["r_factor"] == "0.97560976"


@pytest.mark.parametrize(("paid", "r_factor"), [(50, "-0.25"), (40, "0")])  # (40 − paid) / 40
def test_an_r_of_zero_or_less_is_refused(monkeypatch, paid, r_factor):
    monkeypatch.setattr(StockDividend, "uses_close", True)
    monkeypatch.setattr(StockDividend, "factor", lambda self, close: (close - paid) / close)

    with pytest.raises(Refusal, match=f"R would be {r_factor} at a closing price of 40, but must be above"):
        calculate(ACTION | {"cum_price": "40"})


@pytest.mark.parametrize("language", LANGUAGES)
def test_its_circular_reads_back(language):
    reading = read_notice(pdf(edition(announcement(**ACTION)), language)).to_json()

    assert reading.items() >= (ACTION | {"warnings": []}).items()


def test_terms_of_one_name_are_declared_alike():
    """The capture form has one field for each name, whichever kinds use it."""
    first = {}
    for kind in KINDS.values():
        for declared in kind.terms():
            shown = declared.label, declared.unit, declared.choices
            assert first.setdefault(declared.name, shown) == shown, f"rename {kind.__name__}.{declared.name}"


@pytest.mark.parametrize("language", LANGUAGES)
def test_no_label_is_the_last_words_of_another(language):
    """The reader of circulars finds a value by the label before it."""
    texts = {*LABELS.values(), *(declared.label for kind in KINDS.values() for declared in kind.terms())}
    labels = {text.in_(language) for text in texts}

    assert [(a, b) for a in labels for b in labels if b.endswith(f" {a}")] == []

"""Whatever arrives gives a reading or a refusal."""

import json
import signal
from contextlib import contextmanager, suppress

import pytest
from hypothesis import example, given, settings

from products.errors import Refusal
from tests.desk import RIGHTS
from tests.mangling import mangled
from tests.unit.notices.samples import (
    CIRCULAR,
    CIRCULAR_DE,
    FORMS,
    WEB,
    as_pdf,
    mt564,
    picked,
    quantities,
    read,
    seev,
)

NOTICES = {
    "circular": CIRCULAR.encode(),
    "german circular": CIRCULAR_DE.encode("utf-16"),
    "form": FORMS["en"]
    .format("Takeover", "Holders get 2 Oak shares and EUR 1.50 in cash per share.")
    .encode(),
    "web": WEB["en"].format("Stock Split", "The ratio is 1:10. R-Factor: 0.10000000").encode(),
    "mt564": mt564("RHTS", ":90B::PRPP//ACTU/EUR6,6", ":92D::ADEX//2,/7,").encode(),
    "seev": seev("SPLF", "", quantities("NewToOd", 3, 1)).encode(),
    "json": json.dumps(RIGHTS).encode(),
    "pdf": as_pdf(CIRCULAR),
}
BRITTLE = {"seev", "json"}  # nearly any damage breaks their syntax
FILLERS = [
    *("a", "1 new share for ", "(", "Aa: ", "\n"),
    *(
        pytest.param(filler, marks=pytest.mark.slow)
        for filler in ("1 ", "1,", "A ", "EUR 1 ", "ASH/", "ISIN: ")
    ),
]
# Processor time, so that a busy machine does not count. Reading in linear time takes a fifth of this at most.
PROCESSOR_SECONDS = 30


@pytest.mark.parametrize("form", NOTICES)
def test_a_mangled_notice_is_read_or_refused(form):
    whole, readings = read(NOTICES[form]), []

    @settings(max_examples=150)
    @example(NOTICES[form] + b"\n")
    @given(mangled(NOTICES[form]))
    def read_or_refuse(notice):
        with suppress(Refusal):
            reading = read(notice)
            assert json.loads(json.dumps(reading)) == reading
            assert reading["ex_date"] or reading["warnings"] or reading["function"] == "cancel"
            if notice != NOTICES[form]:
                readings.append(reading)

    read_or_refuse()

    # Much damage misses what matters, so a reader that refuses it all is wrong too.
    facts = ("isin", "kind", "terms", "ex_date")
    unharmed = [reading for reading in readings if picked(reading, facts) == picked(whole, facts)]
    assert whole["kind"]
    assert len(unharmed) >= (1 if form in BRITTLE else 10)


@contextmanager
def within_the_bound():
    """The signal also breaks into a regular expression that would backtrack for hours."""
    former = signal.signal(signal.SIGVTALRM, lambda *_: pytest.fail("the reading does not end"))
    signal.setitimer(signal.ITIMER_VIRTUAL, PROCESSOR_SECONDS)
    try:
        yield
    finally:
        signal.setitimer(signal.ITIMER_VIRTUAL, 0)
        signal.signal(signal.SIGVTALRM, former)


@pytest.mark.parametrize("filler", FILLERS)
def test_endless_repetition_ends(filler):
    with within_the_bound():
        reading = read(CIRCULAR.replace("Summary:", "Summary: " + filler * (90_000 // len(filler))))

    assert reading["circular"] == "042/26"

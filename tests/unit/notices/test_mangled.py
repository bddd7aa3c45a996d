"""Whatever arrives gives a reading or a refusal."""

import json
from contextlib import suppress

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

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


@pytest.mark.parametrize("form", NOTICES)
@settings(max_examples=150)
@given(data=st.data())
def test_a_mangled_notice_is_read_or_refused(form, data):
    with suppress(Refusal):
        reading = read(data.draw(mangled(NOTICES[form])))
        assert json.loads(json.dumps(reading)) == reading
        assert reading["ex_date"] or reading["warnings"] or reading["function"] == "cancel"


@pytest.mark.parametrize(
    "filler", ["1 ", "1,", "a", "A ", "1 new share for ", "EUR 1 ", "(", "Aa: ", "ASH/", "\n", "ISIN: "]
)
def test_endless_repetition_ends(filler):
    reading = read(CIRCULAR.replace("Summary:", "Summary: " + filler * (90_000 // len(filler))))

    assert reading["circular"] == "042/26"

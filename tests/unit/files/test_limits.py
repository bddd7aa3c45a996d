"""What no real file has is refused, and damage gives a result or a refusal."""

import tracemalloc
from contextlib import suppress
from io import BytesIO
from zipfile import ZIP_DEFLATED, ZipFile

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from products.errors import Refusal
from products.files import Options, limits, read_rows
from products.files.dates import date_readings
from products.files.numbers import number_readings
from tests.mangling import mangled
from tests.unit.files.tables import ROWS, as_csv, as_xlsx, marked, read, refusal, table
from tests.unit.files.test_eurex import HOLDER, LONG, PRODUCT_LIST, SHORT

SHEET, WORKBOOK = "xl/worksheets/sheet1.xml", as_xlsx(table("series"))
SAMPLES = [
    *((kind, as_csv(table(kind)), {}) for kind in ROWS),
    ("positions", as_csv(marked(table("positions"), ".", ","), ";", "utf-16"), {}),
    ("series", WORKBOOK, {}),
    ("products", PRODUCT_LIST.encode(), {}),
    *(("positions", text.encode(), HOLDER) for text in (SHORT, LONG)),
]


def with_sheet(change):
    stream = BytesIO()
    with ZipFile(BytesIO(WORKBOOK)) as old, ZipFile(stream, "w", ZIP_DEFLATED) as new:
        for name in old.namelist():
            new.writestr(name, change(old.read(name)) if name == SHEET else old.read(name))
    return stream.getvalue()


def test_a_zip_bomb():
    assert "zip bomb" in refusal("series", with_sheet(lambda xml: xml + b" " * 20 * limits.MB))


def test_entities_in_a_workbook():
    declared = with_sheet(lambda xml: b'<!DOCTYPE x [<!ENTITY a "b">]>' + xml[xml.index(b"<worksheet") :])

    assert "declares entities" in refusal("series", declared)


def test_an_endless_line():
    assert "65,536" in refusal("series", as_csv(table("series")) + b"x" * 10 * limits.MB)


def test_the_list_of_faults_has_an_end():
    faults = refusal(
        "series", as_csv([table("series")[0], *[["ASH", "never", "", "", 0]] * 500])
    ).splitlines()

    assert (len(faults), faults[-1]) == (101, "there are more faults than these 100")


@pytest.mark.slow
def test_memory_does_not_grow_with_the_file():
    def peak(count):
        header, row, _ = table("positions")
        stream = BytesIO(as_csv([header, *[row] * count]))
        tracemalloc.start()
        assert sum(1 for _ in read_rows("positions", stream, Options())) == count
        _, most = tracemalloc.get_traced_memory()
        tracemalloc.stop()
        return most

    assert peak(80_000) < 1.5 * peak(40_000)


def is_read_or_refused(kind, data, options):
    with suppress(Refusal):
        assert all(len(row) == len(ROWS[kind][0]) for row in read(kind, data, **options))


@pytest.mark.parametrize(("kind", "sample", "options"), SAMPLES, ids=range(len(SAMPLES)))
@given(data=st.data())
def test_a_mangled_file(kind, sample, options, data):
    is_read_or_refused(kind, data.draw(mangled(sample)), options)


@given(data=st.data())
def test_a_mangled_sheet(data):
    is_read_or_refused("series", with_sheet(lambda xml: data.draw(mangled(xml))), {})


@settings(max_examples=500)
@given(st.text("0123456789.,'-+()/: e\u00a0²٣marz", max_size=14))
def test_any_cell_has_only_readings_that_keep_its_digits(text):
    digits = "".join(filter(str.isdigit, text)).strip("0")

    assert all(f"{abs(n):f}".replace(".", "").strip("0") == digits for n in number_readings(text).values())
    assert all(str(day.day) in text for day in date_readings(text).values())

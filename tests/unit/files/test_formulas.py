"""A formula counts by the value that a spreadsheet saved for it."""

from io import BytesIO
from zipfile import ZipFile

import pytest

from tests.unit.files.tables import ROWS, as_xlsx, read, refusal, table

HEADER, CALL, FUTURE = table("positions")


def saved(rows, **values):
    """As a spreadsheet saves them: each formula, which is just a name here, with the XML of its value."""
    stream = BytesIO()
    with ZipFile(BytesIO(as_xlsx(rows))) as old, ZipFile(stream, "w") as new:
        for name in old.namelist():
            xml = old.read(name).decode().replace("<v></v>", "<v/>").replace("<v />", "<v/>")
            for formula, value in values.items():
                kind = ' t="str"' if isinstance(value, str) else ""
                xml = xml.replace(f"><f>{formula}</f><v/>", f"{kind}><f>{formula}</f><v>{value}</v>")
            new.writestr(name, xml)
    return stream.getvalue()


def test_saved_values_are_read_even_zero_and_an_empty_text():
    rows = [HEADER, [*CALL[:-1], "=none"], [*FUTURE[:5], "=blank", *FUTURE[6:-1], "=dozen"]]

    assert read("positions", saved(rows, none=0, blank="", dozen=12)) == ROWS["positions"]


@pytest.mark.parametrize(
    ("row", "values", "place"),
    [
        (["=same"] * len(HEADER), {}, "line 3, date"),
        ([*FUTURE[:7], "=same", *FUTURE[8:]], {}, "line 3, version"),
        ([*FUTURE[:-1], "=dozen"], {"dozen": 0}, "line 3, short"),
    ],
    ids=["a whole row", "a cell that may be empty", "zero in a workbook that was never calculated"],
)
def test_a_formula_that_nobody_worked_out_is_refused(row, values, place):
    faults = refusal("positions", saved([HEADER, CALL, row], **values))

    assert faults.startswith(f"{place}: holds a formula with no saved value")


def test_a_column_that_is_not_read_may_hold_any_formula():
    rows = [[*HEADER, "remark"], [*CALL, "=anything"], FUTURE]

    assert read("positions", saved(rows)) == ROWS["positions"]

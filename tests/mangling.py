"""Damage of the kinds that files suffer: cuts, repeats, and stray bytes."""

from hypothesis import strategies as st

STRAY = [
    b"",
    b"0",
    b"-",
    b".",
    b",",
    b";",
    b":",
    b"/",
    b'"',
    b"\n",
    b"\0",
    b"\xff",
    b"<",
    b"(",
    b"9" * 40,
    b"1e99",
    "²٣".encode(),
]


@st.composite
def mangled(draw, data):
    for _ in range(draw(st.integers(1, 4))):
        start = draw(st.integers(0, len(data)))
        end = start + draw(st.sampled_from([0, 1, 2, 10, 200]))
        insert = draw(st.sampled_from([*STRAY, data[start:end] * 2]) | st.binary(max_size=3))
        data = data[:start] + insert + data[end:]
    return data

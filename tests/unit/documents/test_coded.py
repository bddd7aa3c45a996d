"""An action as MT564 and as seev.031: sound by the standards, and read back to the same terms."""

import re
from dataclasses import fields, is_dataclass
from datetime import date
from decimal import Decimal
from xml.etree import ElementTree

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from python_iso20022.seev.seev_031_001_14.models import Seev03100114
from python_iso20022.seev.seev_039_001_12.models import Seev03900112
from xsdata.formats.dataclass.context import XmlContext
from xsdata.formats.dataclass.parsers import XmlParser
from xsdata.formats.dataclass.parsers.config import ParserConfig
from xsdata.formats.dataclass.serializers import XmlSerializer

from corpactions.calc.events import KINDS
from corpactions.documents.coded.layout import Notification
from corpactions.documents.coded.mt564 import to_mt564
from corpactions.documents.coded.seev import to_seev
from corpactions.notices import read_notice
from tests.unit.documents.editions import EXAMPLES, announcement

FORMATS = {"mt564": lambda notification: to_mt564(notification).encode("ascii"), "seev": to_seev}
FUNCTIONS = {"NEWM": "new", "REPL": "replace", "WITH": "cancel"}
OF_THE_MESSAGE = ("event_reference", "date")
OPEN_DATES = [f"The {day} is still to be announced." for day in ("last cum day", "ex date")]
STRICT = ParserConfig(
    fail_on_unknown_properties=True, fail_on_unknown_attributes=True, fail_on_converter_warnings=True
)
CONTEXT = XmlContext()


def notification(terms, function="NEWM"):
    return Notification(
        function=function,
        event_reference="CA009-26",
        reference="017-26",
        previous_reference=None if function == "NEWM" else "009-26",
        date=date(2026, 3, 2),
        terms=terms,
        remarks={"circular": "017/26", "reason": "" if function == "NEWM" else "The meeting decided so."},
    )


def assert_reads_back(terms, write, function="NEWM"):
    reading = read_notice(write(notification(terms, function))).to_json()
    signed = {name: value for name, value in terms.to_json().items() if name not in OF_THE_MESSAGE}
    assert {name: reading[name] for name in signed} == signed
    assert (reading["function"], reading["event_reference"]) == (FUNCTIONS[function], "CA009-26")
    assert reading["unread"] == []
    return reading


def assert_valid_xml(data):
    """The parser checks names and types. Writing it out again checks the order of elements."""
    model = Seev03900112 if b"seev.039" in data else Seev03100114
    parsed = XmlParser(STRICT, CONTEXT).from_bytes(data, model)
    again = XmlSerializer(context=CONTEXT).render(parsed)
    ours, theirs = ([node.tag for node in ElementTree.fromstring(xml).iter()][1:] for xml in (data, again))
    assert ours == theirs
    assert_facets(parsed)
    return parsed


def assert_facets(node):
    for field in fields(node):
        found, facets = getattr(node, field.name), field.metadata
        values = found if isinstance(found, list) else [] if found is None else [found]
        assert values or not (facets.get("required") or facets.get("min_occurs")), field.name
        for value in values:
            if is_dataclass(value):
                assert_facets(value)
            elif isinstance(value, str):
                assert 0 < len(value) <= facets.get("max_length", len(value))
                assert re.fullmatch(facets.get("pattern", ".*"), value)
            elif isinstance(value, Decimal):
                assert len(value.as_tuple().digits) <= facets["total_digits"]
                assert -value.as_tuple().exponent <= facets["fraction_digits"]


def assert_valid_fin(text):
    assert (text[:5], text[-4:]) == ("{4:\r\n", "\r\n-}")
    for field in re.split(r"\r\n(?=:)", text[5:-4]):
        assert re.fullmatch(r":[0-9]{2}[A-Z]:[A-Za-z0-9/?:().,'+ \r\n-]+", field)
        lines = re.sub(r"^:\w{3}:(:\w{4}//)?", "", field).split("\r\n")
        assert len(lines) <= 10
        assert all(0 < len(line) <= 35 and line[0] not in ":-" for line in lines)
        assert not field.startswith(":9") or max(map(len, re.findall("[0-9,]*", field))) <= 15


def test_every_kind_has_an_example():
    assert {kind for kind, *_ in EXAMPLES.values()} == set(KINDS), "add it to EXAMPLES in editions.py"


@pytest.mark.parametrize("function", FUNCTIONS)
@pytest.mark.parametrize("example", EXAMPLES)
def test_each_example_is_sound_and_reads_back(example, function):
    terms = announcement(example)
    assert_valid_xml(to_seev(notification(terms, function)))
    assert_valid_fin(to_mt564(notification(terms, function)))
    for write in FORMATS.values():
        warnings = assert_reads_back(terms, write, function)["warnings"]
        assert warnings == ([] if terms.ex_date or function == "WITH" else OPEN_DATES)


@pytest.mark.parametrize("write", FORMATS.values(), ids=FORMATS)
@pytest.mark.parametrize(
    "example",
    ["rights", "bonus", "split", "reverse split", "special dividend", "repayment", "repayment per old share",
     "merger", "mixed offer", "distribution with cash", "new ISIN", "new name"],
)  # fmt: skip
def test_the_coded_fields_alone_give_the_terms(example, write):
    """As for a member's system, which does not read the narrative."""
    terms = announcement(example)
    narrative = rb":16R:ADDINFO.*:16S:ADDINFO\r\n|<AddtlInf>\s*<AddtlTxt>.*</AddtlInf>"
    reading = read_notice(re.sub(narrative, b"", write(notification(terms)), flags=re.S)).to_json()
    signed = terms.to_json()
    for name in ("kind", "isin", "ex_date", "new_isin"):
        assert reading[name] == signed[name]
    read, meant = ({name: Decimal(v) for name, v in one["terms"].items()} for one in (reading, signed))
    assert read == meant


def test_pence_are_coded_as_pounds():
    message = notification(announcement("rights in pence"))
    assert ":92D::ADEX//0,4347/1,\r\n" in to_mt564(message)
    assert ":90B::PRPP//ACTU/GBP10,245\r\n" in to_mt564(message)
    [cash] = assert_valid_xml(to_seev(message)).corp_actn_ntfctn.corp_actn_optn_dtls[0].csh_mvmnt_dtls
    price = cash.pric_dtls.gnc_csh_pric_pd_per_pdct.amt_pric.pric_val
    assert (price.ccy, price.value) == ("GBP", Decimal("10.245"))


@pytest.mark.parametrize("write", FORMATS.values(), ids=FORMATS)
def test_a_figure_too_long_for_its_field_is_left_to_the_narrative_and_not_rounded(write):
    terms = announcement("special dividend", terms={"special_dividend": "123456.123456789012"})
    assert not re.search(b"GRSS|GrssDvddRate", write(notification(terms)))
    assert_reads_back(terms, write)


@pytest.mark.parametrize(
    ("form", "written", "changed"),
    [("mt564", b"ADEX//11,/18,", b"ADEX//12,/18,"), ("seev", b"<Qty1>11<", b"<Qty1>12<")],
)
def test_a_narrative_that_the_coded_fields_contradict_is_not_believed(form, written, changed):
    reading = read_notice(FORMATS[form](notification(announcement())).replace(written, changed)).to_json()
    assert reading["terms"]["offered"] == "12"
    assert "disagrees with the message's coded fields" in reading["warnings"][0]


def test_non_breaking_spaces_do_not_hide_the_narrative():
    def pasted(message):
        return to_mt564(message).replace("AS SIGNED", "AS\xa0SIGNED").replace(": EXA", ":\xa0EXA").encode()

    assert_reads_back(announcement(), pasted)


def test_the_desks_own_note_stays_at_home():
    message = notification(announcement(review_note="Rang the registrar."))
    assert all(b"registrar" not in write(message) for write in FORMATS.values())


PIECES = [
    "Łódź",
    "ß",
    "漢",
    "😀",
    "\uffff",
    " ",
    "-",
    "-}",
    ":16R:GENL",
    ":",
    "+",
    "(U+0041)",
    "<&>",
    "/",
    "x" * 33,
]


@settings(max_examples=40)
@given(st.lists(st.sampled_from(PIECES), min_size=1, max_size=40).map("".join).filter(str.strip))
def test_any_text_stays_text(words):
    terms = announcement("new name", company=words[:200].strip() or "A", new_name=words.strip()[:200],
                         rule_reference=words[:1000].strip() or "A")  # fmt: skip
    assert_valid_xml(to_seev(notification(terms)))
    assert_valid_fin(to_mt564(notification(terms)))
    for write in FORMATS.values():
        assert_reads_back(terms, write)

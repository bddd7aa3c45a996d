"""MT564 and seev.031 are read by their structure, and nothing in them passes without a word."""

import pytest

from products.errors import Refusal
from tests.desk import OAK
from tests.unit.notices.samples import mt564, picked, quantities, read, seev, warned

ASH, RIGHT = "DE000ASH0001", "DE000FIN0000"
SPECIAL = ":22F::DIVI//SPEC"


def sequence(name, *fields):
    return "\n".join([f":16R:{name}", *fields, f":16S:{name}"])


def option(number, kind, *fields):
    return sequence("CAOPTN", f":13A::CAON//{number:03}", f":22F::CAOP//{kind}", *fields)


def shares(direction, isin, *fields):
    return sequence("SECMOVE", f":22H::CRDB//{direction}", f":35B:ISIN {isin}", *fields)


def cash(*fields):
    return sequence("CASHMOVE", ":22H::CRDB//CRED", *fields)


def swift(event, *options, details="", function="NEWM"):
    head = mt564(event, details, function=function).partition(":16R:CAOPTN")[0]
    return head + "\n".join(options) + "\n-}"


def xml(event, *options, details=""):
    head, _, tail = seev(event, details).partition(
        "<CorpActnOptnDtls><SctiesMvmntDtls></SctiesMvmntDtls></CorpActnOptnDtls>"
    )
    return head + "".join(f"<CorpActnOptnDtls>{one}</CorpActnOptnDtls>" for one in options) + tail


def xml_cash(inner):
    return f"<CshMvmntDtls><CdtDbtInd>CRDT</CdtDbtInd><RateAndAmtDtls>{inner}</RateAndAmtDtls></CshMvmntDtls>"


def xml_gross(figure, part=None, status=None):
    inner = f'<Amt Ccy="CHF">{figure}</Amt>'
    if part:
        state = f"<RateSts><Cd>{status}</Cd></RateSts>" if status else ""
        inner = (
            f"<RateTpAndAmtAndRateSts><RateTp><Cd>{part}</Cd></RateTp>{inner}{state}</RateTpAndAmtAndRateSts>"
        )
    return f"<GrssDstrbtnRate>{inner}</GrssDstrbtnRate>"


@pytest.mark.parametrize(
    ("message", "terms"),
    [
        (swift("CAPD", option(1, "CASH", cash(":92J::GRSS//CAPO/CHF0,4", ":92J::GRSS//INCO/CHF0,4"))), "0.8"),
        (xml("CAPD", xml_cash(xml_gross("0.4", "CAPO")) + xml_cash(xml_gross("0.4", "INCO"))), "0.8"),
        (swift("CAPD", option(1, "CASH", cash(":90F::OFFR//ACTU/CHF7,/UNIT/20,"))), "0.35"),
        (swift("CAPD", option(1, "CASH", cash(":90F::OFFR//ACTU/CHF7,/UNIT/3,"))), None),
        (swift("CAPD", option(1, "CASH", cash(":90B::OFFR//PREM/CHF7,"))), None),
        (swift("CAPD", option(1, "CASH", cash(":92A::GRSS//12,"))), None),
        (swift("CAPD", option(1, "CASH", cash(":92F::GRSS//CHF1,"), cash(":92F::GRSS//CHF1,"))), None),
        (swift("CAPD", option(1, "CASH", cash(":92J::GRSS//CAPO/CHF1,", ":92K::GRSS//UKWN"))), None),
        (
            xml(
                "CAPD",
                "<OptnAvlbtySts><Cd>INTV</Cd></OptnAvlbtySts>" + xml_cash(xml_gross(9)),
                xml_cash(xml_gross(6)),
            ),
            "6",
        ),
        (
            swift(
                "CAPD",
                option(1, "CASH", ":17B::DFLT//N", cash(":92F::GRSS//USD5,5")),
                option(2, "CASH", ":17B::DFLT//Y", cash(":92F::GRSS//CHF5,")),
            ),
            "5",
        ),
    ],
    ids=range(10),
)
def test_the_cash_is_what_one_share_gets_under_the_option_in_force(message, terms):
    assert read(message)["terms"] == {"cash": terms}


def test_shares_or_cash_is_not_shares_and_cash():
    reading = read(
        swift(
            "EXOF",
            option(1, "CASH", ":17B::DFLT//N", cash(":90B::OFFR//ACTU/EUR31,")),
            option(2, "SECU", ":17B::DFLT//Y", shares("CRED", OAK, ":92D::NEWO//5,/4,")),
        )
    )

    assert (reading["kind"], reading["terms"]) == ("merger", {"shares_before": "4", "shares_after": "5"})
    assert "EUR31," in warned(reading)


def test_cash_that_is_not_known_yet_still_makes_a_mixed_offer():
    unknown = "<GncCshPricRcvdPerPdct><NotSpcfdPric>UKWN</NotSpcfdPric></GncCshPricRcvdPerPdct>"
    moved = f"<SctiesMvmntDtls>{quantities('NewToOd', 1, 2)}</SctiesMvmntDtls>"
    reading = read(xml("MRGR", moved + xml_cash(unknown)))

    assert (reading["kind"], reading["terms"]["cash"]) == ("mixed_offer", None)
    assert "terms.cash" in reading["unsettled"]


def test_rights_per_share_and_shares_per_right_are_multiplied():
    steps = shares("CRED", RIGHT, ":92D::ADEX//3,/1,"), shares("CRED", ASH, ":92D::NEWO//1,/11,")

    assert read(swift("RHTS", option(1, "EXER", *steps)))["terms"] == {
        "held": "11",
        "offered": "3",
        "subscription_price": None,
    }


@pytest.mark.parametrize(("debit", "new_isin"), [([], None), ([shares("DEBT", ASH)], OAK)])
def test_an_isin_is_new_only_where_the_old_shares_go(debit, new_isin):
    reading = read(swift("BONU", option(1, "SECU", *debit, shares("CRED", OAK, ":92D::NEWO//6,/5,"))))

    assert reading["new_isin"] == new_isin
    assert (OAK in warned(reading)) is (new_isin is None)


@pytest.mark.parametrize(
    ("message", "words"),
    [
        (mt564("SPLF", ":90B::PRPP//ACTU/EUR1,1", ":92D::NEWO//2,/1,"), "price “:90B::PRPP//ACTU/EUR1,1”"),
        (mt564("DVCA", f"{SPECIAL}\n:92F::GRSS//EUR1,", ":92D::NEWO//9,/10,"), "ratio “:92D::NEWO//9,/10,”"),
        (mt564("CAPD", ":92B::EXCH//USD/EUR/0,9"), "rate “:92B::EXCH//USD/EUR/0,9”"),
        (swift("SOFF", option(1, "SECU", shares("CRED", ASH, ":92D::NEWO//1,/2,"))), "ratio “:92D::NEWO"),
        (seev("CHAN", "<NewCpnyNm>OAK</NewCpnyNm>", quantities("NewToOd", 1, 7)), "<Qty2>7</Qty2>"),
        (seev("SPLF", "<AddtlInf><AddtlTxt>Put off</AddtlTxt></AddtlInf>"), "Put off"),
        (seev("SPLF", "<EvtConfSts>UCON</EvtConfSts>"), "not confirmed"),
        (xml("CAPD", xml_cash(xml_gross(2, "CAPO", "INDI"))), "indicative"),
        (mt564("SPLF").replace(":23G:", ":28E:1/MORE\n:23G:"), "one page of several"),
    ],
    ids=lambda value: value[:12],
)
def test_what_is_not_used_or_not_final_is_reported(message, words):
    assert words in warned(read(message))


def test_taxes_and_balances_need_no_warning():
    message = swift(
        "CAPD", option(1, "CASH", cash(":92F::GRSS//EUR2,", ":92A::TAXR//25,", ":19B::ENTL//EUR8,"))
    )

    assert read(message)["unread"] == []


def test_a_tag_in_a_narrative_or_a_link_is_not_the_events():
    link = sequence("LINK", ":20C::CORP//OTHER-7")
    narrative = sequence("ADDINFO", ":70E::TXNR//IT WAS :92D::NEWO//5,/1, BEFORE")
    message = swift("SPLF", narrative).replace(":20C::CORP//ASH-1", link)

    for form in (message, message.replace("\n", " ")):
        reading = read(form)
        assert (reading["event_reference"], reading["terms"]["shares_after"]) == (None, None)
        assert "NEWO//5,/1," in warned(reading)


@pytest.mark.parametrize(
    ("message", "cause"),
    [
        (mt564("CAPD", ":22F::ADDB//CAPA", function="CANC"), "payment"),
        (seev("CAPD").replace("CorpActnNtfctn", "CorpActnMvmntPrlimryAdvcCxlAdvc"), "payment"),
        (seev("RHDI", "<IntrmdtSctiesDstrbtnTp><Cd>DRIP</Cd></IntrmdtSctiesDstrbtnTp>"), "DRIP"),
    ],
    ids=range(3),
)
def test_what_only_looks_like_an_event_is_refused(message, cause):
    with pytest.raises(Refusal, match=cause):
        read(message)


def test_each_envelope_gives_the_same_reading():
    document = seev("SPLF", "", quantities("NewToOd", 4, 1)).replace("ASH AG", "Dřín a.s.")
    expected = {"company": "Dřín a.s.", "terms": {"shares_before": "1", "shares_after": "4"}}
    declared = document.replace("UTF-8", "windows-1250")
    bare = mt564("SPLF", "", ":92D::NEWO//4,/1,").replace("ASH AG", "Dřín a.s.").partition("{4:")[2]

    for form in (f"<AppHdr/>\n{document}", declared.encode("cp1250"), declared, bare[:-1] + "\r\n"):
        assert picked(read(form), expected) == expected


def test_each_value_quotes_its_field():
    assert read(mt564("SPLF", "", ":92D::NEWO//4,/1,"))["sources"]["terms.shares_after"]["text"] == (
        ":92D::NEWO//4,/1,"
    )
    assert read(seev("SPLF"))["sources"]["ex_date"]["text"] == "<ExDvddDt><Dt>2026-03-18</Dt></ExDvddDt>"

"""Notices of our own wording, in the layouts that arrive."""

import typst

from corpactions.notices import read_notice

CIRCULAR = """\
circular 042/26
Date: Frankfurt, March 10, 2026
Recipients: All members
Authorized by: Head of Supervision
High priority
Ash & Alder 3D AG: Capital Increase
Contact: Helpdesk
Summary:
The company Ash & Alder 3D AG will raise capital. Holders may take up two new shares for every
twenty-one shares they hold, at EUR 1,030.50 each. This affects the option and the future (ASH/ASHF).
Ex date will be March 18, 2026.
Ash & Alder 3D AG: Capital Increase
Measure:
Capital increase with subscription rights
Subscription Ratio: 21:2
i.e. twenty-one old shares give the right to two new shares
Subscription Price:
EUR 1,030.50
Last cum trading day:
March 17, 2026
Ex date:
March 18, 2026
Affected Products:
ASH / ASHF
ISIN:
The share keeps its ISIN (DE000ASH0001).
Procedure
R rests on the official closing auction price on March 17, 2026.
R = ((21 / 23) * (1 - (1030.50 / closing auction price))) + (1030.50 / closing auction price)
A new contract is listed with the standard contract size 100 and the product code ASHG.
Trading starts on March 19, 2026.
When the original contract (ASHF) is empty, it goes to HALT.
signed: First Officer
signed: Second Officer
Frankfurt, March 10, 2026
"""
CIRCULAR_DE = """\
rundschreiben 042/26
Datum: Frankfurt, 10. März 2026
Empfänger: Alle Teilnehmer
Autorisiert von: Head of Supervision
Hohe Priorität
Ash & Alder 3D AG: Kapitalerhöhung
Kontakt: Helpdesk
Zusammenfassung:
Es werden Bezugsrechte im Verhältnis 21:2 zu EUR 1.030,50 ausgegeben. Ex-Tag ist der 18. März 2026.
Ash & Alder 3D AG: Kapitalerhöhung
Maßnahme:
Kapitalerhöhung mit Bezugsrecht
Bezugsverhältnis: 21:2
d.h. einundzwanzig alte Aktien geben das Recht auf zwei neue Aktien
Bezugspreis:
EUR 1.030,50
Letzter Cum-Tag:
17. März 2026
Ex-Tag:
18.03.2026
Einbezogene Produkte:
ASH, ASHF
ISIN:
Die Aktie behält ihre ISIN (DE000ASH0001).
Prozedere
R = ((21 / 23) * (1 - (1.030,50 / Schlusskurs))) + (1.030,50 / Schlusskurs)
Es kommt ein neuer Kontrakt mit der Standardkontraktgröße 100 und dem Kürzel ASHG.
Handelsbeginn ist der 19. März 2026.
Ist der alte Kontrakt (ASHF) leer, wird er eingestellt.
gez. First Officer
gez. Second Officer
"""
STATED = {
    "circular": "042/26",
    "date": "2026-03-10",
    "high_priority": True,
    "authorized_by": "Head of Supervision",
    "company": "Ash & Alder 3D AG",
    "isin": "DE000ASH0001",
    "kind": "rights_issue",
    "currency": "EUR",
    "terms": {"held": "21", "offered": "2", "subscription_price": "1030.50"},
    "last_cum_date": "2026-03-17",
    "ex_date": "2026-03-18",
    "products": ["ASH", "ASHF"],
    "successors": [
        {
            "replaces": "ASHF",
            "code": "ASHG",
            "contract_size": "100",
            "isin": None,
            "trading_from": "2026-03-19",
        }
    ],
    "signed_by": ["First Officer", "Second Officer"],
    "warnings": [],
}
FORMS = {
    "en": "Corporate Action Information\nIssue date:\n10 March 2026\nEffective date:\n18 March 2026\n"
    "Corporate action\n{}\nCompany\nAsh AG\nISIN\nDE000ASH0001\nEquity option contract\nASH\n"
    "Single stock futures contract\nASHF\n{}\n",
    "de": "Kapitalmaßnahmeinformation\nAusstellungsdatum:\n10. März 2026\nWirksamkeitsdatum:\n18. März 2026\n"
    "Kapitalmaßnahme\n{}\nGesellschaft\nAsh AG\nISIN\nDE000ASH0001\nOptionskontrakt auf Aktien\nASH\n"
    "Futures-Kontrakt auf Aktien\nASHF\n{}\n",
}
WEB = {
    "en": "Corporate actions\nMar 10, 2026\nAsh AG: {}\n{}\n",
    "de": "Kapitalmaßnahmen\n10. März 2026\nAsh AG: {}\n{}\n",
}


def mt564(event, details="", movement="", function="NEWM"):
    return (
        "{1:F01AAAADEFFAXXX0000000000}{2:I564BBBBDEFFXXXXN}{4:\n:16R:GENL\n:20C::CORP//ASH-1\n"
        f":23G:{function}\n:22F::CAEV//{event}\n:98A::PREP//20260310\n:16S:GENL\n"
        ":16R:USECU\n:35B:ISIN DE000ASH0001\n/DE/123456\nASH AG\n:16S:USECU\n"
        f":16R:CADETL\n:98A::XDTE//20260318\n{details}\n:16S:CADETL\n"
        f":16R:CAOPTN\n:16R:SECMOVE\n{movement}\n:16S:SECMOVE\n:16S:CAOPTN\n-}}"
    )


def seev(event, details="", movement="", function="NEWM"):
    return f"""<?xml version="1.0" encoding="UTF-8"?>
    <Document xmlns="urn:iso:std:iso:20022:tech:xsd:seev.031.001.13"><CorpActnNtfctn>
      <NtfctnGnlInf><NtfctnTp>{function}</NtfctnTp></NtfctnGnlInf>
      <CorpActnGnlInf><CorpActnEvtId>ASH-1</CorpActnEvtId><EvtTp><Cd>{event}</Cd></EvtTp>
        <UndrlygScty><FinInstrmId><ISIN>DE000ASH0001</ISIN><Desc>ASH AG</Desc></FinInstrmId></UndrlygScty>
      </CorpActnGnlInf>
      <CorpActnDtls><DtDtls><ExDvddDt><Dt>2026-03-18</Dt></ExDvddDt></DtDtls>{details}</CorpActnDtls>
      <CorpActnOptnDtls><SctiesMvmntDtls>{movement}</SctiesMvmntDtls></CorpActnOptnDtls>
    </CorpActnNtfctn></Document>"""


def quantities(name, first, second):
    return f"<{name}><QtyToQty><Qty1>{first}</Qty1><Qty2>{second}</Qty2></QtyToQty></{name}>"


def as_pdf(text):
    return typst.compile(b"#sys.inputs.text", sys_inputs={"text": text})


def read(notice):
    return read_notice(notice.encode() if isinstance(notice, str) else notice).to_json()


def picked(reading, expected):
    return {name: reading[name] for name in expected}


def warned(reading):
    return " ".join(reading["warnings"])

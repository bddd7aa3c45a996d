"""ISO 20022: the notification seev.031 and, as that has no way to cancel, the advice seev.039."""

import re
from collections.abc import Iterator
from typing import Any
from xml.etree import ElementTree
from xml.etree.ElementTree import Element

from corpactions.documents.coded import narrative
from corpactions.documents.coded.layout import (
    Amount,
    Layout,
    Movement,
    Notification,
    Option,
    Security,
    digits,
    layout_of,
)

NOTIFICATION = "urn:iso:std:iso:20022:tech:xsd:seev.031.001.14"
CANCELLATION = "urn:iso:std:iso:20022:tech:xsd:seev.039.001.12"
NOT_XML = r"[\x00-\x1f\ufffe\uffff]"
MAX_NAME, MAX_TEXT = 140, 8000
INDICATORS = {"DIVI": "DvddTp/Cd", "CHAN": "ChngTp/Cd"}
RATIOS = {"NEWO": "NewToOd", "ADEX": "AddtlQtyForExstgScties"}
PRICES = {
    "OFFR": "GncCshPricRcvdPerPdct",
    "PRPP": "GncCshPricPdPerPdct",
    "INDC": "IndctvOrMktPric/IndctvPric",
}


def to_seev(notification: Notification) -> bytes:
    layout = layout_of(notification.terms)
    if notification.function == "WITH":
        document = _node("Document/CorpActnCxlAdvc", *_cancellation(notification, layout))
        document.set("xmlns", CANCELLATION)
    else:
        document = _node("Document/CorpActnNtfctn", *_notification(notification, layout))
        document.set("xmlns", NOTIFICATION)
    ElementTree.indent(document)
    # With character references, so that no guess at an encoding can change a name.
    return b'<?xml version="1.0" encoding="UTF-8"?>\n' + ElementTree.tostring(document) + b"\n"


def _node(path: str, *content: Any, **attributes: str) -> Element:
    """Nested elements. The innermost holds the text or the children, of which None is left out."""
    outer, *inner = path.split("/")
    node = leaf = Element(outer)
    for tag in inner:
        leaf = ElementTree.SubElement(leaf, tag)
    leaf.attrib.update(attributes)
    for item in content:
        if isinstance(item, str):
            leaf.text = item
        elif item is not None:
            leaf.append(item)
    return node


def _notification(notification: Notification, layout: Layout) -> Iterator[Element]:
    terms = notification.terms
    yield _node(
        "NtfctnGnlInf",
        _node("NtfctnId", notification.reference),
        _node("NtfctnTp", notification.function),
        _node("PrcgSts/Cd", *_status(notification)),
    )
    if notification.previous_reference:
        yield _node("PrvsNtfctnId/Id", notification.previous_reference)
    yield _event(notification, layout, "UndrlygScty/FinInstrmId")
    yield _node("AcctDtls/ForAllAccts/IdCd", "GENR")
    new_name = terms.new_name if layout.event == "CHAN" else None
    yield _node(
        "CorpActnDtls",
        _ex_date(notification),
        *(_node(INDICATORS[qualifier], code) for qualifier, code in layout.indicators.items()),
        _node("AddtlInf/NewCpnyNm", _name(new_name)) if new_name else None,
    )
    for number, option in enumerate(layout.options, 1):
        yield _option(number, option)
    yield _node("AddtlInf/AddtlTxt", _node("Lang", "en"), *_narrative(notification, "AddtlInf"))


def _cancellation(notification: Notification, layout: Layout) -> Iterator[Element]:
    yield _node("CxlAdvcGnlInf", _node("CxlRsnCd", "WITH"), _node("PrcgSts", *_status(notification)))
    yield _event(notification, layout, "FinInstrmId")
    yield _node("AcctsDtls/ForAllAccts/IdCd", "GENR")
    yield _node("CorpActnDtls", _ex_date(notification))
    yield from _narrative(notification, "AddtlTxt")


def _status(notification: Notification) -> Iterator[Element]:
    yield _node("EvtCmpltnsSts", "COMP" if notification.is_complete else "INCO")
    yield _node("EvtConfSts", "CONF" if notification.is_confirmed else "UCON")


def _event(notification: Notification, layout: Layout, share_path: str) -> Element:
    return _node(
        "CorpActnGnlInf",
        _node("CorpActnEvtId", notification.event_reference),
        _node("EvtTp/Cd", layout.event),
        _node("MndtryVlntryEvtTp/Cd", layout.participation),
        _security(share_path, Security(notification.terms.isin, notification.terms.company)),
    )


def _ex_date(notification: Notification) -> Element:
    day = notification.terms.ex_date
    return _node("DtDtls/ExDvddDt", _node("Dt", day.isoformat()) if day else _node("DtCd/Cd", "UKWN"))


def _security(path: str, security: Security) -> Element:
    return _node(path, security.isin and _node("ISIN", security.isin), _node("Desc", _name(security.name)))


def _name(name: str) -> str:
    return re.sub(NOT_XML, ".", name)[:MAX_NAME]


def _option(number: int, option: Option) -> Element:
    return _node(
        "CorpActnOptnDtls",
        _node("OptnNb", f"{number:03}"),
        _node("OptnTp/Cd", option.code),
        _node("DfltPrcgOrStgInstr/DfltOptnInd", "true" if option.is_default else "false"),
        *map(_movement, option.movements),
    )


def _movement(movement: Movement) -> Element:
    node = _node(
        "SctiesMvmntDtls" if movement.security else "CshMvmntDtls",
        movement.security and _security("SctyDtls/FinInstrmId", movement.security),
        _node("CdtDbtInd", "CRDT" if movement.is_credit else "DBIT"),
        _node("DtDtls/PmtDt/DtCd/Cd", "UKWN"),
    )
    if ratio := movement.ratio:
        quantities = _node("Qty1", digits(ratio.new)), _node("Qty2", digits(ratio.old))
        node.append(_node(f"RateDtls/{RATIOS[ratio.qualifier]}/QtyToQty", *quantities))
    if movement.amount:
        node.append(_amount(movement.amount))
    return node


def _amount(amount: Amount) -> Element:
    if amount.qualifier == "GRSS":
        return _node("RateAndAmtDtls/GrssDvddRate/Amt", digits(amount.figure), Ccy=amount.currency)
    value = _node("PricVal", digits(amount.figure), Ccy=amount.currency)
    return _node(f"PricDtls/{PRICES[amount.qualifier]}/AmtPric", _node("AmtPricTp", "ACTU"), value)


def _narrative(notification: Notification, tag: str) -> Iterator[Element]:
    for statement in narrative.statements(notification):
        for line in narrative.lines_of(statement, width=MAX_TEXT, forbidden=NOT_XML):
            yield _node(tag, line)

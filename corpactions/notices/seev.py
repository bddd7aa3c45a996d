"""ISO 20022: the notification seev.031 and its cancellation seev.039, in any envelope and version."""

from typing import Any
from xml.etree.ElementTree import Element, ParseError

from defusedxml import DefusedXmlException, ElementTree

from corpactions.notices.coded import Coded, Pair
from corpactions.notices.limits import MOST_ELEMENTS
from products.errors import Refusal

NOTIFICATION, CANCELLATION = "CorpActnNtfctn", "CorpActnCxlAdvc"
PAYOUTS = ("GrssDvddRate", "GrssDstrbtnRate", "GncCshPricRcvdPerPdct")


def recognises(content: str) -> bool:
    return content.lstrip().startswith("<")


def read(content: str) -> dict[str, Any]:
    message = _message(content)

    def first(path: str) -> str | None:
        return _text(message.find(path))

    def dates(name: str) -> list[str]:
        return [_text(element) or "" for element in message.iterfind(f".//{name}")]

    def ratios(name: str) -> list[Pair]:
        pairs = (
            pair for element in message.iterfind(f".//{name}") for pair in element.iterfind(".//Qty1/..")
        )
        return [(_figure(pair.find("Qty1")), _figure(pair.find("Qty2"))) for pair in pairs]

    def amounts(*names: str) -> list[Pair]:
        found = (amount for name in names for amount in message.iterfind(f".//{name}//*[@Ccy]"))
        return [(amount.attrib["Ccy"], _figure(amount)) for amount in found]

    is_cancellation = message.tag == CANCELLATION
    moved = message.iterfind(".//SctiesMvmntDtls//FinInstrmId")
    return Coded(
        event=first("CorpActnGnlInf/EvtTp/Cd") or first("CorpActnGnlInf/EvtTp") or "",
        function="CANC" if is_cancellation else first(".//NtfctnTp") or "NEWM",
        reference=first("CorpActnGnlInf/CorpActnEvtId"),
        isin=first("CorpActnGnlInf//ISIN"),
        company=first("CorpActnGnlInf//Desc"),
        prepared=None,
        is_special=first(".//DvddTp/Cd") == "SPEC",
        ex_dates=dates("ExDvddDt"),
        effective_dates=dates("FctvDt"),
        additional=ratios("AddtlQtyForExstgScties"),
        new_for_old=ratios("NewToOd"),
        rights_for_held=ratios("IntrmdtSctiesToUndrlygRatio"),
        prices=amounts("GncCshPricPdPerPdct"),
        payouts=amounts(*PAYOUTS),
        new_name=first(".//NewCpnyNm"),
        credited={isin: _text(one.find("Desc")) for one in moved if (isin := _text(one.find("ISIN")))},
    ).to_json()


def _message(content: str) -> Element:
    if content.count("<") > 2 * MOST_ELEMENTS:
        raise Refusal(f"is too long for a notice: the limit is {MOST_ELEMENTS:,} elements")
    try:
        root: Element = ElementTree.fromstring(content.lstrip(), forbid_dtd=True)
    except DefusedXmlException:
        raise Refusal("is XML with a DOCTYPE or entities, which no notice has") from None
    except (ParseError, ValueError, LookupError) as error:
        raise Refusal(f"is not a notice: it is not well-formed XML ({error})") from None
    for element in root.iter():
        element.tag = element.tag.rpartition("}")[2]
    messages = [element for element in root.iter() if element.tag in (NOTIFICATION, CANCELLATION)]
    if not messages:
        raise Refusal("is not a notice: the XML holds neither a seev.031 nor a seev.039")
    if len(messages) > 1:
        raise Refusal("holds more than one message: read them one at a time")
    return messages[0]


def _text(element: Element | None) -> str | None:
    return None if element is None else " ".join("".join(element.itertext()).split()) or None


def _figure(element: Element | None) -> str:
    """XML Schema lets a decimal have any number of zeros at its end, or no digit on one side."""
    whole, _, decimals = (_text(element) or "").removeprefix("+").partition(".")
    return f"{whole or 0}.{decimals[:12] + decimals[12:].rstrip('0')}".removesuffix(".")

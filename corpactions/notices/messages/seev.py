"""ISO 20022: the notification seev.031 and its cancellation seev.039, in any envelope and version."""

from collections.abc import Iterator
from typing import Any
from xml.etree.ElementTree import Element

from corpactions.notices.messages.action import action_in
from corpactions.notices.messages.structure import (
    FUNCTION,
    MORE_PAGES,
    NARRATIVE,
    NOT_YET_KNOWN,
    SECURITY,
    Block,
    Entry,
    Message,
    Price,
    Quantities,
    Security,
)
from corpactions.notices.messages.xml import Tree, text_of
from products.errors import Refusal

NOTIFICATION, CANCELLATION = "CorpActnNtfctn", "CorpActnCxlAdvc"
DEEPEST = 30
# Each element by the qualifier that it has in an MT564.
CODES = {
    "NtfctnTp": FUNCTION,
    "CorpActnEvtId": "CORP",
    "EvtTp": "CAEV",
    "EvtCmpltnsSts": "PROC",
    "EvtConfSts": "PROC",
    "CxlRsnCd": "CANC",
    "DvddTp": "DIVI",
    "IntrmdtSctiesDstrbtnTp": "RHDI",
    "EvtStag": "ESTA",
    "OptnNb": "CAON",
    "OptnTp": "CAOP",
    "OptnAvlbtySts": "OSTA",
    "DfltOptnInd": "DFLT",
    "CdtDbtInd": "CRDB",
    "ExDvddDt": "XDTE",
    "FctvDt": "EFFD",
    "NewCpnyNm": "NAME",
}
NOUNS = {"XDTE": "ex date", "NAME": "name"}
RATES = {
    "AddtlQtyForExstgScties": "ADEX",
    "NewToOd": "NEWO",
    "IntrmdtSctiesToUndrlygRatio": "RTUN",
    "GrssDvddRate": "GRSS",
    "GrssDstrbtnRate": "GRSS",
    "GncCshPricRcvdPerPdct": "OFFR",
    "GncCshPricPdPerPdct": "PRPP",
    "IndctvOrMktPric": "MRKT",
    "CshInLieuOfShrPric": "CINL",
    "NetDvddRate": "NETT",
    "NetDstrbtnRate": "NETT",
    "OverSbcptDpstPric": "OSUB",
    "MaxAllwdOvrsbcptRate": "OVEP",
    "ChrgsFees": "CHAR",
    "FsclStmp": "FISC",
}
RATE_GROUPS = ("RateDtls", "RateAndAmtDtls", "PricDtls")
NARRATIVES = ("AddtlInf", "AddtlTxt", "CxlRsn")
# Other messages and events, the holder's own balances and amounts, and the share's attributes.
IRRELEVANT = ("EvtsLkg", "PrvsNtfctnId", "OthrDocId", "AcctDtls", "AmtDtls", "PlcOfListg", "SplmtryData")
SECURITIES = ("UndrlygScty", "SctyDtls")


def recognises(content: str) -> bool:
    return content.lstrip().startswith("<")


def read(content: str) -> dict[str, Any]:
    tree, message = Tree(content), Message(content)
    root = _root(tree)
    if root.tag == CANCELLATION:
        reason = root.find(".//CxlRsnCd")
        at = tree.places[root if reason is None else reason]
        message.event.entries.append(Entry(FUNCTION, "CANC" if text_of(reason) == "PROC" else "WITH", at))
    _gather(tree, root, message, message.event)
    return action_in(message)


def _root(tree: Tree) -> Element:
    roots = [element for element in tree.places if element.tag in (NOTIFICATION, CANCELLATION)]
    if any(element.tag.startswith("CorpActnMvmnt") for element in tree.places) and not roots:
        raise Refusal("is about a payment to one account, and not about the event")
    if not roots:
        raise Refusal("is not a notice: the XML holds neither a seev.031 nor a seev.039")
    if len(roots) > 1:
        raise Refusal("holds more than one message: read them one at a time")
    return roots[0]


def _gather(tree: Tree, parent: Element, message: Message, block: Block, depth: int = 0) -> None:
    if depth > DEEPEST:
        raise Refusal("is not a notice: its XML is nested too deeply")
    for element in parent:
        inner = block
        if element.tag in IRRELEVANT or (parent.tag in SECURITIES and element.tag != "FinInstrmId"):
            continue
        if entries := list(_entries(tree, element, parent)):
            block.entries += entries
            continue
        if element.tag == "IntrmdtScty":
            inner = message.rights
        elif element.tag in ("CorpActnOptnDtls", "SctiesMvmntDtls", "CshMvmntDtls"):
            block.parts.append(inner := Block(is_cash=element.tag == "CshMvmntDtls"))
        _gather(tree, element, message, inner, depth + 1)


def _entries(tree: Tree, element: Element, parent: Element) -> Iterator[Entry]:
    """What an element stands for. None where it only holds others."""
    tag, at = element.tag, tree.places[element]
    if tag in CODES:
        value = text_of(element.find(".//Cd")) or text_of(element)
        yield Entry(
            CODES[tag],
            "Y" if value in ("true", "1") and tag == "DfltOptnInd" else value,
            at,
            NOUNS.get(CODES[tag]),
        )
    elif tag == "Pgntn":
        is_whole = (
            text_of(element.find("LastPgInd")) in ("true", "1") and text_of(element.find("PgNb")) == "1"
        )
        yield Entry(MORE_PAGES, "N" if is_whole else "Y", at)
    elif tag in ("FinInstrmId", "SctyId"):
        security = Security(text_of(element.find("ISIN")), text_of(element.find("Desc")))
        yield Entry(SECURITY, security, at, "security")
    elif tag in NARRATIVES:
        for leaf in element.iter():
            if leaf.tag == "NewCpnyNm":
                yield from _entries(tree, leaf, element)
            elif not len(leaf) and leaf.tag not in ("Lang", "UpdDt"):
                yield Entry(NARRATIVE, leaf.text or "", tree.places[leaf])
    elif tag in RATES or parent.tag in RATE_GROUPS or "Ccy" in element.attrib or tag == "FXDtls":
        rate = _rate(element)
        noun = "ratio" if isinstance(rate, Quantities) else "price" if "Pric" in tag else "rate"
        yield Entry(RATES.get(tag, "TAXR" if "Tax" in tag else tag), rate, at, noun)


def _rate(element: Element) -> Quantities | Price | str | None:
    def inner(path: str) -> str | None:
        return text_of(element.find(f".//{path}"))

    if inner("Qty1"):
        return Quantities(_figure(inner("Qty1")), _figure(inner("Qty2")))
    amounts = element.findall(".//*[@Ccy]")
    if not amounts:
        return text_of(element) if text_of(element) in NOT_YET_KNOWN else None
    per = inner("FinInstrmQty/Unit") or inner("Qty")
    is_per_share = per or element.find(".//FinInstrmQty") is None
    if len(amounts) > 1 or inner("AmtPricTp") not in (None, "ACTU") or not is_per_share:
        return None
    figure, is_indicative = _figure(text_of(amounts[0])), inner("RateSts") == "INDI"
    return Price(amounts[0].attrib["Ccy"], figure, _figure(per or "1"), inner("RateTp"), is_indicative)


def _figure(written: str | None) -> str:
    """XML Schema lets a decimal have any number of zeros at its end, or no digit on one side."""
    whole, _, decimals = (written or "").removeprefix("+").partition(".")
    return f"{whole or 0}.{decimals[:12] + decimals[12:].rstrip('0')}".removesuffix(".")

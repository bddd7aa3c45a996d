"""What a product code and an ISIN look like."""

import re

from corpactions.notices.prose.amounts import CODES
from corpactions.notices.prose.traced import Traced, traced

ABBREVIATIONS = (
    "HALT ISIN ISINS LEPO LEPOS AGM EGM SSF SSDF TRF ETRF PLC AG SE SA NV SPA AB ASA LTD INC XEUR EUREX "
    "CET CEST "
    "OI OTC TES FVP FAX ECB EZB ADR GDR ID IT US USA UK EU CM T7 C7 GUI CEO NYSE SIX LSE XETRA ETF REIT WKN "
    "IPO AM PM "
    "UPDATE OPT FUT ON NOTE OYJ GMBH KGAA CORP HLDG"
)
EXPIRY = r"(?i:jan|feb|m[aä]r|apr|ma[yi]|jun|jul|aug|sep|o[ck]t|nov|de[cz]) ?[0-9]{2}"
NO_CODES = "|".join([*ABBREVIATIONS.split(), *CODES.split(), EXPIRY])
CODE = rf"(?-i:(?:(?<![\w¤@-])|(?<=size))(?!(?:{NO_CODES})\b)(?=[0-9]*[A-Z])[A-Z0-9]{{2,6}}(?![\w-]))"
NOTE = r"(?: ?\([^()]{0,40}\))?"
LIST = (
    rf"(?-i:{CODE}{NOTE}(?:(?: ?[,/;&] ?|,? and | und "
    rf"| (?:- )?(?!\S+ (?!and\b|und\b)[a-z])){CODE}{NOTE}){{0,60}})"
)
# One character short or over is taken too, so that it is named as wrong.
ISIN = r"(?-i:\b[A-Z]{2}(?=[A-Z]{0,9}[0-9])[A-Z0-9]{8,10}[0-9]\b)"


def codes_in(text: Traced) -> list[Traced]:
    return [traced(match) for match in re.finditer(CODE, text)]

"""The table of product codes with the old and new ISINs of share and product, and perhaps the names."""

import re
from typing import NamedTuple

from corpactions.notices.findings import Findings
from corpactions.notices.prose.codes import CODE, ISIN
from corpactions.notices.prose.traced import Traced, at, traced
from products.identifiers import valid_isin

ROW = re.compile(
    rf"(?P<code>{CODE})(?:\s*/\s*(?P<new_code>{CODE})|\s+(?P=code))?(?P<isins>(?:\s+{ISIN}){{2,4}})"
)
NEW_NAME = r"(?i:name (?:new|neu)|new name)"
OLD_OR_NEW = (
    r"(?i)(?<![/\w])(?:(?P<old>old|alte?|current|before|bisher\w*)|(?P<new>new|neue?|after))(?![/\w])"
)
# A dividend future is on an index of the share's dividends, which has an ISIN of its own.
ON_AN_INDEX = r"\A[A-Z0-9][0-9][A-Z0-9]{2}\s|\A\S+\s+X[A-Z]|(?i:dividend)"
LONGEST_HEADER, LONGEST_TAIL = 250, 80


class Row(NamedTuple):
    code: Traced
    isins: list[Traced]
    tail: Traced  # what follows the ISINs

    @property
    def is_on_an_index(self) -> bool:
        cells = re.split(r"(?<=[.:])\s|\n\n\n", self.tail)[0]
        return bool(re.search(ON_AN_INDEX, f"{self.code} {self.isins[0]} {cells}"))


class Table(NamedTuple):
    codes: list[Traced]
    new_codes: dict[str, str]


def read_table(text: Traced, findings: Findings) -> Table:
    """Claims the share's ISINs and its new name, and returns the codes.

    A product's own ISIN is no term, and is irrelevant if it stays or follows the share's.
    """
    matches = list(ROW.finditer(text))
    if not matches:
        return Table([], {})
    ends = [*(match.start() for match in matches[1:]), len(text)]
    rows = [
        Row(
            traced(match, "code"),
            [traced(isin) for isin in re.finditer(ISIN, traced(match, "isins"))],
            text.cut(match.end(), min(end, match.end() + LONGEST_TAIL)),
        )
        for match, end in zip(matches, ends, strict=True)
    ]
    findings.ledger.account_for(*(text.place(match.start(), match.start("isins")) for match in matches))
    header = text[max(0, matches[0].start() - LONGEST_HEADER) : matches[0].start()]
    columns = re.split(r"(?i)produ[ck]t[- ]?(?:code|id|kürzel)", header)[-1]
    order = [word.lastgroup for word in re.finditer(OLD_OR_NEW, columns)][-2:]
    is_new_first = order == ["new", "old"]
    if len(set(order)) < 2 and any(row.isins[0] != row.isins[1] for row in rows):
        findings.warn(
            "Check the ISINs: the table does not say which is the old one. The first is read as such."
        )
    of_shares = [row for row in rows if not row.is_on_an_index] or [
        row for row in rows if row.isins[0][0] != "X"
    ]
    for row in rows:
        share, product = row.isins[:2], row.isins[2:]
        old, new = reversed(share) if is_new_first else share
        if row not in of_shares or old == new:
            findings.ledger.account_for(old.place(), new.place())
        if row in of_shares:
            findings.read("isin", valid_isin, str(old), at=old.place())
            findings.read("new_isin", valid_isin, str(new) if new != old else None, at=new.place())
        if product == share or len(set(product)) == 1:
            findings.ledger.account_for(*(isin.place() for isin in product))
    if re.search(NEW_NAME, columns):
        _read_new_name(rows[0], columns, findings)
    renamed = [match for match in matches if match["new_code"] not in (None, match["code"])]
    findings.ledger.cite("new_codes", *(at(match, "new_code") for match in renamed))
    if renamed and not re.search(r"(?i)old ?/ ?new|alt ?/ ?neu", header):
        findings.warn(f"Check that {renamed[0]['new_code']} is a new code, and not a second product.")
    return Table([row.code for row in rows], {match["code"]: match["new_code"] for match in renamed})


def _read_new_name(row: Row, columns: str, findings: Findings) -> None:
    cells = list(re.finditer(r"(?<=\n)[^\n]+", row.tail))[:2]
    if len(cells) < 2 or not re.search(rf"(?is)name\s+(?:old|alt).*{NEW_NAME}", columns):
        findings.doubt("new_name", "stands in a table whose columns cannot be told apart")
    elif cells[0][0] != cells[1][0]:
        findings.claim("new_name", cells[1][0], at=at(cells[1]))

"""Columns, and the layouts that they make up."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any, Self

from products.currencies import currency_code
from products.errors import Refusal
from products.files.cells import Cell, Convention, Day, Number, Text, choice, code, folded, text_of, words
from products.identifiers import product_code, valid_isin
from products.vocabulary import CallPut, Style

FROM_OPTIONS = ("date", "member", "account")
MAX_CONTRACTS = 999_999_999  # long and short together still fit the database's integer


@dataclass(frozen=True)
class Column:
    name: str
    type: Text | Day | Number
    aliases: str = ""  # other headers for it, with spaces between them
    may_be_empty: bool = False
    may_be_absent: bool = False

    def optional(self) -> Self:
        return replace(self, may_be_empty=True, may_be_absent=True)

    def named(self, name: str) -> Self:
        return replace(self, name=name, aliases="")

    def parse(self, cell: Cell, convention: Convention) -> Any:
        if text_of(cell):
            return self.type.parse(cell, convention)
        if not self.may_be_empty:
            raise Refusal("is empty")
        return None


@dataclass(frozen=True)
class Layout:
    kind: str
    columns: Sequence[Column]
    build: Callable[..., Any]  # takes the line, then each column's value
    title: str = ""
    has_unnamed_cells: bool = False
    # Given a row's text by column, names the reason to pass over it, if there is one.
    skip: Callable[[Mapping[str, str]], str] | None = None

    @cached_property
    def by_header(self) -> dict[str, Column]:
        return {folded(name): c for c in self.columns for name in (c.name, *c.aliases.split())}

    @cached_property
    def needed(self) -> list[str]:
        """The columns by which it is recognised."""
        return [c.name for c in self.columns if not c.may_be_absent and c.name not in FROM_OPTIONS]


ISIN = Text(valid_isin)
PARTY = code(r"\w([\w ./&-]{0,30}\w)?", "a code of up to 32 letters and digits")
CONTRACTS = Number(most=MAX_CONTRACTS)

DATE = Column("date", Day(), "business_date trade_date effective_date datum handelstag")
MEMBER = Column("member", PARTY, "member_id member_code mitglied teilnehmer")
ACCOUNT = Column("account", PARTY, "account_code konto")
PRODUCT = Column("product", Text(product_code), "product_code product_id produkt")
EXPIRY = Column("expiry", Day(), "expiry_date expiration expiration_date verfall verfalltag")
CALL_PUT = Column("call_put", choice(CallPut), "put_call c/p", may_be_empty=True)
STRIKE = Column("strike", Number(4), "strike_price exercise_price basispreis", may_be_empty=True)
VERSION = Column("version", Number(most=9_999), "version_number", may_be_empty=True)
STYLE = Column("style", choice(Style, FLEXIBLE="flex")).optional()
SERIES_ID = Column("series_id", Number(allows_zero=False)).optional()
SIZE = Column("contract_size", Number(4, allows_zero=False, is_often_thousands=True), "size kontraktgröße")
CURRENCY = Column("currency", Text(currency_code), "ccy währung")
NAME = Column("underlying_name", words(200))
MARKET = Column("market", code("[A-Z0-9]{4}", "a market identifier code such as XETR"), "mic")

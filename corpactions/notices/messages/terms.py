"""The ratio, the amounts and the other share, each taken from the movement that it belongs to."""

from collections import defaultdict
from decimal import Decimal
from fractions import Fraction
from typing import Any

from corpactions.calc.events import KINDS, Effect
from corpactions.calc.fields import text
from corpactions.notices.findings import Findings
from corpactions.notices.ledger import Span
from corpactions.notices.messages.structure import SECURITY, Block, Entry, Message, Price, Quantities
from corpactions.notices.money import AmountCollector, Money
from corpactions.notices.ratio import PLACES, Ratio, ratio_terms
from products.currencies import currency_code
from products.errors import Refusal
from products.figures import positive, rounded
from products.identifiers import valid_isin

PAYOUTS = ("GRSS", "OFFR")
SHARE_PRICES = ("MRKT", "INDC")
QUALIFIERS = {
    "subscription_price": ("PRPP",),
    "special_dividend": PAYOUTS,
    "cash": PAYOUTS,
    "offer_price": PAYOUTS,
    "reference_price": (*PAYOUTS, *SHARE_PRICES),
    "acquirer_price": SHARE_PRICES,
    "distributed_price": SHARE_PRICES,
}
MAX_RATIOS = 9

Placed = tuple[Ratio, Span]


class Terms:
    """Reads the event's own entries, and those of the options in force."""

    def __init__(self, message: Message, options: list[Block], findings: Findings) -> None:
        self.message, self.options, self.findings = message, options, findings
        self.isin = message.event.security.isin
        self.moves = [block for option in options for block in option.walk()]
        self.blocks = [message.event, message.rights, *self.moves]
        self.debited = {block.security.isin for block in self.moves if block.is_debit} - {None}
        self.others = [
            block
            for block in self.moves
            if not block.is_debit and block.security.isin not in (None, self.isin)
        ]

    def _has(self, *names: str) -> bool:
        return any(block.named(*names) for block in self.blocks)

    @property
    def pays_cash(self) -> bool:
        """Also where the amount is not known yet. Cash for fractions of a share does not count."""
        return self._has(*PAYOUTS) or any(option.code("CAOP") in ("CASH", "CASE") for option in self.options)

    @property
    def gives_shares(self) -> bool:
        in_shares = any(option.code("CAOP") in ("SECU", "CASE") for option in self.options)
        return self._has("NEWO", "ADEX") or bool(self.others) or in_shares

    def read(self, kind: str) -> dict[str, Any]:
        for ratio, at in self._rights_ratios() if kind == "rights_issue" else self._ratios(kind):
            self.findings.claim("ratio", ratio, at=at)
        collector = AmountCollector(self.findings)
        for term in KINDS[kind].terms():
            if term.name in QUALIFIERS:
                self._collect(collector, term.name)
        currency, amounts = collector.settled()
        return {
            "currency": currency,
            "terms": ratio_terms(self.findings, kind) | amounts,
            **self._other_share(kind),
        }

    def _quantities(self, name: str, blocks: list[Block]) -> list[Placed]:
        found = []
        for entry in (entry for block in blocks for entry in block.named(name)):
            if isinstance(entry.value, str):
                self._not_yet_known("ratio", entry)
            elif isinstance(entry.value, Quantities):
                ratio = self.findings.parsed("ratio", _ratio, entry.value, entry.at)
                found += [(ratio, entry.at)] if ratio else []
        return found

    def _not_yet_known(self, field: str, entry: Entry) -> None:
        self.findings.doubt(field, f"is not known yet: {self.findings.ledger.quote(entry.at)}", entry.at)

    def _ratios(self, kind: str) -> list[Placed]:
        blocks = self.blocks
        if kind == "distribution":  # a ratio on the share itself is a split that comes with it
            blocks = [
                block for block in blocks if block not in self.moves or block.security.isin != self.isin
            ]
        new_for_old, additional = self._quantities("NEWO", blocks), self._quantities("ADEX", blocks)
        if kind in ("merger", "mixed_offer", "distribution"):
            return new_for_old + additional
        if kind in ("split", "bonus_issue"):
            return new_for_old + [(ratio.on_top(), at) for ratio, at in additional]
        self.findings.ledger.account_for(*(at for ratio, at in new_for_old if ratio.value == 1))
        return [(ratio, at) for ratio, at in new_for_old if ratio.value != 1]

    def _rights_ratios(self) -> list[Placed]:
        """Rights for shares held, times new shares for rights, where the message gives both steps."""
        new_for_old = self._quantities("NEWO", self.blocks)
        rights = (self.debited | {self.message.rights.security.isin}) - {self.isin, None}
        of_rights = [
            block
            for block in self.others
            if block.security.isin in rights or (new_for_old and not block.named("NEWO"))
        ]
        handed_out = self._quantities("RTUN", self.blocks) + self._quantities("ADEX", of_rights)
        additional = self._quantities("ADEX", [block for block in self.blocks if block not in of_rights])
        if handed_out and new_for_old:
            return additional + [
                (Ratio(first.old * second.old, first.new * second.new), at)
                for first, first_at in handed_out[:MAX_RATIOS]
                for second, second_at in new_for_old[:MAX_RATIOS]
                for at in (second_at, first_at)
            ]
        if new_for_old and not additional:
            self.findings.warn(
                "The ratio is given as new for old. Check that the old are shares, not rights."
            )
        if additional or new_for_old:
            self.findings.ledger.account_for(*(at for ratio, at in handed_out if ratio.value == 1))
        elif handed_out:
            self.findings.warn("The ratio counts the rights. Check that one right buys one share.")
        return additional + new_for_old or handed_out

    def _collect(self, collector: AmountCollector, term: str) -> None:
        names = QUALIFIERS[term]
        is_paid_out = names == PAYOUTS
        for blocks in ([self.message.event], *(list(option.walk()) for option in self.options)):
            blocks = [block for block in blocks if not (is_paid_out and block.is_cash and block.is_debit)]
            entries = [entry for block in blocks for entry in block.named(*names)]
            if unknown := [entry for entry in entries if isinstance(entry.value, str)]:
                self._not_yet_known(term, unknown[0])
                continue
            self._add_up(collector, term, entries)
            wholes = [block for block in blocks if block.is_cash and any(map(_is_whole, block.named(*names)))]
            if len(wholes) > 1:
                collector.drop(term, "comes in several movements: give their sum, if they are parts of it")

    def _add_up(self, collector: AmountCollector, term: str, entries: list[Entry]) -> None:
        """Parts of different types, such as taxable and tax-free, make one payment."""
        parts: dict[str | None, dict[tuple[str, Money], Span]] = defaultdict(dict)
        for entry in entries:
            if not isinstance(price := entry.value, Price):
                continue
            if price.is_indicative:
                self.findings.doubt(
                    term, f"is indicative, not confirmed: {self.findings.ledger.quote(entry.at)}"
                )
            if (money := self.findings.parsed(term, _money, price, entry.at)) and price.part:
                parts[money.unit][price.part, money] = entry.at
                self.findings.ledger.account_for(entry.at)
            else:
                collector.claim(term, money, at=entry.at)
        for unit, placed in parts.items():
            total = Money(sum((money.figure for _, money in placed), Decimal(0)), unit)
            for at in placed.values():
                collector.claim(term, total, at=at)
            if len({part for part, _ in placed}) < len(placed) or any(
                entry.value is None for entry in entries
            ):
                collector.drop(term, "has parts that cannot be added up")

    def _other_share(self, kind: str) -> dict[str, Any]:
        findings, event = self.findings, KINDS[kind]
        securities = [(block, entry) for block in self.blocks for entry in block.named(SECURITY)[:1]]
        # Rights, and often the new shares for a while, have ISINs of their own.
        findings.ledger.account_for(
            *(e.at for block, e in securities if kind == "rights_issue" or block.security.isin == self.isin)
        )
        stated: dict[str, Any] = {}
        if name := self.message.event.first("NAME") or self.message.aside.first("NAME"):
            stated["new_name"] = findings.cited("new_name", text, name.value, name.at)
        prefix = "distributed" if kind == "distribution" else "new"
        for block, entry in securities:
            if block not in self.others or kind == "rights_issue":
                continue
            if kind == "distribution" or event.effect is Effect.REPLACED:
                findings.read(f"{prefix}_name", text, block.security.name, at=entry.at)
            elif not self._takes_the_place(block, kind):
                findings.warn(
                    f"Holders receive {block.security.isin} and keep the share, so it is not read as a "
                    "new ISIN. Check that it is of the same class.",
                    entry.at,
                )
                continue
            findings.read(f"{prefix}_isin", valid_isin, block.security.isin, at=entry.at)
        found = {field: findings.settled(field) for field in (f"{prefix}_isin", f"{prefix}_name")}
        return found | stated

    def _takes_the_place(self, credit: Block, kind: str) -> bool:
        comes_on_top = kind in ("bonus_issue", "special_dividend") or credit.named("ADEX")
        is_exchange = kind != "capital_repayment" or credit.named("NEWO")
        return self.isin in self.debited or bool(is_exchange and not comes_on_top)


def _is_whole(entry: Entry) -> bool:
    return isinstance(entry.value, Price) and not entry.value.part


def _ratio(quantities: Quantities) -> Ratio:
    return Ratio(positive(quantities.old), positive(quantities.new))


def _money(price: Price) -> Money:
    figure, per = positive(price.figure), positive(price.per)
    if per != 1:
        each = Fraction(figure) / Fraction(per)
        if (figure := Decimal(f"{rounded(each, PLACES).normalize():f}")) != each:
            raise Refusal(f"it is for {per:f} shares, and has no exact figure for one")
    return Money(figure, currency_code(price.currency))

"""Gathers what each part of a notice says of a field, and settles on a value only where the parts allow."""

import datetime as dt
from collections import defaultdict
from collections.abc import Callable, Mapping
from decimal import Decimal
from typing import Any, NamedTuple, TypeVar

from corpactions.calc.announcement import Announcement
from corpactions.calc.events import KINDS
from corpactions.notices.ledger import MAX_PLACES, Ledger, Span
from products.errors import Refusal

T = TypeVar("T")
Rank = tuple[str, int]  # the day of an update, and the order within it
ORIGINAL: Rank = ("", 0)

BODY = "the body"
MAX_QUOTED = 6
REQUIRED = ("company", "isin", "kind", "currency", "last_cum_date", "ex_date", "products")
PLAIN_WORDS = {
    "amends": "number of the earlier circular",
    "circular": "circular number",
    "distributed_isin": "ISIN of the distributed share",
    "distributed_name": "name of the distributed share",
    "isin": "ISIN",
    "kind": "kind of event",
    "last_cum_date": "last cum day",
    "new_isin": "new ISIN",
    "products": "list of products",
    "subscription_from": "start of the subscription period",
} | {term.name: term.label.en.lower() for event in KINDS.values() for term in event.terms()}
RATIO_TERMS = ("held", "offered", "shares_before", "shares_after", "shares_per_share")


def in_words(field: str) -> str:
    return "ratio" if field in RATIO_TERMS else PLAIN_WORDS.get(field, field.replace("_", " "))


class Claim(NamedTuple):
    where: str  # the part of the notice, in words
    at: Span | None


class Findings:
    """A claim counts as accounted for once its field is settled, so one that nobody asks for is reported."""

    def __init__(self, text: str = "") -> None:
        self.ledger = Ledger(text)
        self.warnings: list[str] = []
        self._doubted: set[str] = set()
        self._claims: dict[str, dict[Any, list[Claim]]] = defaultdict(dict)
        self._revisions: list[tuple[Span, Rank]] = []

    def supersede(self, at: Span, rank: Rank) -> None:
        """What is claimed there overrules what has a lower rank. The narrower place is to be given later."""
        self._revisions.append((at, rank))

    def warn(self, sentence: str, *about: Span | None) -> None:
        self.warnings.append(sentence)
        self.ledger.account_for(*about)

    def doubt(self, field: str, predicate: str, *about: Span | None) -> None:
        """Warns of a field, which then needs no second warning for being empty."""
        self._doubted.add(in_words(field))
        self.warn(f"The {in_words(field)} {predicate}.", *about)

    def doubts(self, field: str) -> bool:
        return in_words(field) in self._doubted

    def parsed(
        self, field: str, parse: Callable[[Any], T], written: object, at: Span | None = None
    ) -> T | None:
        if written is None or written == "":
            return None
        try:
            return parse(written)
        except Refusal as refusal:
            quote = f" from {self.ledger.quote(at)}" if at else ""
            self.doubt(field, f"cannot be read{quote}: {refusal.faults[0].cause}", at)
            return None

    def cited(self, field: str, parse: Callable[[Any], T], written: object, at: Span | None) -> T | None:
        """The value of a field that is given in one place."""
        if (value := self.parsed(field, parse, written, at)) is not None:
            self.ledger.cite(field, at)
        return value

    def claim(self, field: str, value: object, where: str = BODY, at: Span | None = None) -> None:
        if value is not None:
            self._claims[field].setdefault(value, []).append(Claim(where, at))

    def read(
        self,
        field: str,
        parse: Callable[[Any], object],
        written: object,
        where: str = BODY,
        at: Span | None = None,
    ) -> None:
        self.claim(field, self.parsed(field, parse, written, at), where, at)

    def claimed(self, field: str) -> list[Any]:
        return list(self._claims[field])

    def settled(self, field: str, show: Callable[[Any], str] = str) -> Any:
        """The value that the body gives, unless it is outvoted or the body contradicts itself."""
        claims = self._claims[field]
        value = next(iter(claims), None)
        if len(claims) > 1:
            value = self._by_update(field, show) or self._by_vote(field, show)
        if value is not None:
            body_first = sorted(claims[value], key=lambda claim: claim.where != BODY)
            self.ledger.cite(field, *(claim.at for claim in body_first))
        return value

    def _rank(self, claim: Claim) -> Rank:
        within = (rank for at, rank in reversed(self._revisions) if claim.at and at.through(claim.at) == at)
        return next(within, ORIGINAL)

    def _by_update(self, field: str, show: Callable[[Any], str]) -> Any:
        claims = self._claims[field]
        ranks = {value: max(map(self._rank, made[:MAX_QUOTED])) for value, made in claims.items()}
        last = max(ranks.values())
        latest, *rivals = (value for value, rank in ranks.items() if rank == last)
        if rivals or last <= ORIGINAL:
            return None
        places = [
            claim.at for value, made in claims.items() for claim in made if claim.at and value != latest
        ]
        earlier = ", ".join(dict.fromkeys(map(self.ledger.quote, places)))
        later = next(self.ledger.quote(claim.at) for claim in claims[latest] if claim.at)
        self.doubt(
            field, f"is changed from {earlier} by an update, {later}. It is read as {show(latest)}", *places
        )
        return latest

    def _by_vote(self, field: str, show: Callable[[Any], str]) -> Any:
        claims = self._claims[field]
        parts = {value: list(dict.fromkeys(one.where for one in made)) for value, made in claims.items()}
        most = max(map(len, parts.values()))
        best = [
            value
            for value, places in parts.items()
            if len(places) == most and any(place.startswith(BODY) for place in places)
        ]
        value = best[0] if len(best) == 1 else None
        quoted = []
        for one in list(claims)[:MAX_QUOTED]:
            places = [claim.at for claim in claims[one] if claim.at]
            quote = f" ({self.ledger.quote(places[0])})" if places else ""
            quoted.append(f"{show(one)} in {' and '.join(parts[one])}{quote}")
            self.ledger.account_for(*places)
        outcome = "Nothing settles it" if value is None else f"It is read as {show(value)}"
        self.doubt(field, f"is given in different ways: {'; '.join(quoted)}. {outcome}")
        return value

    def conclude(self, stated: dict[str, Any]) -> dict[str, Any]:
        """The action as JSON with its sources, and a warning for all that is missing or not understood."""
        action = as_json(stated)
        event = KINDS.get(action.get("kind") or "")
        terms = {term.name: None for term in event.terms() if term.required} if event else {}
        action["terms"] = terms | (action.get("terms") or {})
        unsettled = [
            path for path, value in flattened(action).items() if not value and self.doubts(_name(path))
        ]
        evidence = self.evidence(action)
        if action.get("function") not in ("cancel", "reverse"):
            required = {name: action.get(name) for name in (*REQUIRED, *(event.requires if event else ()))}
            if action.get("dates_to_follow") or action.get("conditional"):
                del required["ex_date"], required["last_cum_date"]
            for field, value in (required | {name: action["terms"][name] for name in terms}).items():
                if not value and not self.doubts(field):
                    self.doubt(field, "was not found")
            self._check(action)
        return action | evidence | {"warnings": self.warnings, "unsettled": unsettled}

    def evidence(self, action: Mapping[str, Any]) -> dict[str, Any]:
        """The place of each value, and the places that nothing accounts for, each with its warning."""
        sources = {
            path: self.ledger.as_source(places)
            for path, value in flattened(action).items()
            if value and (places := self._places(_name(path)))
        }
        return {"sources": sources, "unread": self._report_unread()}

    def _places(self, field: str) -> list[Span]:
        return self.ledger.places(field) or self.ledger.places("ratio" if field in RATIO_TERMS else field)

    def _report_unread(self) -> list[dict[str, Any]]:
        """One warning for each sentence or field that holds something unexplained."""
        unread, by_context = self.ledger.unread(), defaultdict(list)
        for mention in unread:
            by_context[mention.context].append(mention)
        for context, mentions in by_context.items():
            named = dict.fromkeys(f"the {one.noun} {self.ledger.quote(one.at)}" for one in mentions)
            within = "" if context == mentions[0].at else f", in {self.ledger.quote(context)}"
            self.warn(f"Not understood: {', '.join(list(named)[:MAX_PLACES])}{within}.")
        return [self.ledger.as_source([mention.at]) for mention in unread[:MAX_PLACES]]

    def _check(self, action: dict[str, Any]) -> None:
        try:
            Announcement.from_json(action)
        except Refusal as refusal:
            for fault in refusal.faults:
                field = fault.field.partition("[")[0]
                if not fault.cause.startswith("is missing"):
                    self.warn(f"Check the {in_words(field)}: {fault.cause}.")
                elif not self.doubts(field):
                    self.doubt(fault.field, fault.cause)


def flattened(action: Mapping[str, Any]) -> dict[str, Any]:
    """The fields by the names that `sources` has for them, such as "isin" and "terms.held"."""
    terms = {f"terms.{name}": value for name, value in (action.get("terms") or {}).items()}
    return {name: value for name, value in action.items() if name != "terms"} | terms


def _name(path: str) -> str:
    return path.removeprefix("terms.")


def as_json(value: Any) -> Any:
    match value:
        case Decimal():
            return f"{value:f}"
        case dt.date():
            return value.isoformat()
        case dict():
            return {key: as_json(item) for key, item in value.items()}
        case list() | tuple():
            return [as_json(item) for item in value]
    return value

"""What a delivered notice is about. It is worked out afresh each time, as the book moves on."""

from dataclasses import dataclass

from django.db.models import QuerySet

from corpactions.calc.events import KINDS
from corpactions.calc.purposes import Purpose
from corpactions.models import CorporateAction, InboxItem, Source
from corpactions.queries import notices
from corpactions.queries.shares import find_share
from products.errors import Refusal
from products.models import Underlying

FUNCTIONS = {
    Purpose.ANNOUNCE: "New",
    Purpose.AMEND: "Replacement",
    Purpose.WITHDRAW: "Cancellation",
    Purpose.REVERSE: "Reversal",
    Purpose.CORRECT: "Correction",
}
BY_LIKENESS = (
    "The action shown looks like the same event. If it is, make the change on its page, "
    "and set this notice aside."
)


@dataclass(frozen=True)
class Match:
    share: Underlying | None
    action: CorporateAction | None  # that it replaces, cancels or repeats
    remark: str = ""


def waiting_notices() -> QuerySet[InboxItem]:
    return InboxItem.objects.waiting().select_related("source").defer("source__data", "source__text")


def summary_of(source: Source) -> str:
    reading = source.reading
    kind = KINDS.get(reading.get("kind"))
    facts = [reading.get("company") or reading.get("isin"), kind.title.en.lower() if kind else None]
    facts.append(reading.get("ex_date") and f"ex {reading['ex_date']}")
    return f"{FUNCTIONS[notices.purpose_of(source)]}: {', '.join(filter(None, facts)) or source.name}"


def match_of(source: Source) -> Match:
    isin = source.reading.get("isin")
    share = find_share(isin) if isin else None
    if isin and not share:
        return Match(None, None, f"{isin} is not a share of the book.")
    try:
        if action := notices.action_of(source):
            return Match(action.underlying, action)
    except Refusal as refusal:
        remark = f"It matches no action: {refusal.faults[0].cause}."
        # What was captured from a circular, or from another sender's notice, lacks this sender's reference.
        if share and len(alike := notices.actions_like(share, source.reading)) == 1:
            return Match(share, alike[0], f"{remark} {BY_LIKENESS}")
        return Match(share, None, remark)
    if not share:
        return Match(None, None, "It names no ISIN.")
    live, reference = share.actions.live(), source.reading.get("event_reference")
    same = live.filter(event_reference=reference).first() if reference else None
    if ex_date := source.reading.get("ex_date"):
        same = same or live.filter(kind=source.reading.get("kind"), ex_date=ex_date).first()
    return Match(share, same, "It calls itself new, but this event is captured already." if same else "")

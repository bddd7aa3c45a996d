"""An action's circulars as messages for members' systems: new, replacement and cancellation."""

from typing import Any

from corpactions.calc.purposes import Purpose
from corpactions.documents.coded.layout import Notification
from corpactions.documents.coded.narrative import LEFT_OUT
from corpactions.models import Circular

FUNCTIONS = {
    Purpose.ANNOUNCE: "NEWM",
    Purpose.AMEND: "REPL",
    Purpose.CORRECT: "REPL",
    Purpose.WITHDRAW: "WITH",
    Purpose.REVERSE: "WITH",
}


def notification_of(action_id: int, number: str | None = None) -> Notification | None:
    """Of the action's latest circular, or of the one with this number. None where there is no such."""
    published = Circular.objects.filter(action=action_id).order_by("id")
    circulars: list[Circular] = []
    for circular in published.select_related("revision").defer("documents", "pdf_en", "pdf_de"):
        # A correction of positions or prices leaves the terms, and so the message, as they were.
        if circular.revision.purpose != Purpose.CORRECT or _terms(circular) != _terms(circulars[-1]):
            circulars.append(circular)
    while circulars and number and circulars[-1].number != number:
        circulars.pop()
    if not circulars:
        return None
    *earlier, circular = circulars
    revision = circular.revision
    remarks = {"circular": circular.number, "reason": revision.reason}
    if revision.effective_date:
        deed = "reversed" if revision.purpose == Purpose.REVERSE else "redone"
        remarks[f"adjustment_{deed}_from"] = revision.effective_date.isoformat()
    return Notification(
        function=FUNCTIONS[Purpose(revision.purpose)],
        event_reference=f"CA{circulars[0].slug}",
        reference=circular.slug,
        previous_reference=earlier[-1].slug if earlier else None,
        date=circular.date,
        terms=revision.announcement,
        remarks=remarks,
    )


def _terms(circular: Circular) -> dict[str, Any]:
    content = circular.revision.announcement.to_json()
    return {name: value for name, value in content.items() if name not in LEFT_OUT}

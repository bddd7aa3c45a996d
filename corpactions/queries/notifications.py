"""An action's circulars as messages for members' systems: new, replacement and cancellation."""

from corpactions.calc.purposes import Purpose
from corpactions.documents.coded.layout import Notification
from corpactions.models import Circular

FUNCTIONS = {
    Purpose.ANNOUNCE: "NEWM",
    Purpose.AMEND: "REPL",
    Purpose.WITHDRAW: "WITH",
    Purpose.REVERSE: "WITH",
}


def notification_of(action_id: int, number: str | None = None) -> Notification | None:
    """Of the action's latest circular, or of the one with this number. None where there is no such."""
    published = Circular.objects.filter(action=action_id, revision__purpose__in=FUNCTIONS).order_by("id")
    circulars = list(published.select_related("revision").defer("documents", "pdf_en", "pdf_de"))
    while circulars and number and circulars[-1].number != number:
        circulars.pop()
    if not circulars:
        return None
    *earlier, circular = circulars
    revision = circular.revision
    remarks = {"circular": circular.number, "reason": revision.reason}
    if revision.effective_date:
        remarks["adjustment_reversed_from"] = revision.effective_date.isoformat()
    return Notification(
        function=FUNCTIONS[Purpose(revision.purpose)],
        event_reference=f"CA{circulars[0].slug}",
        reference=circular.slug,
        previous_reference=earlier[-1].slug if earlier else None,
        date=circular.date,
        terms=revision.announcement,
        remarks=remarks,
    )

"""An action's circulars as messages for members' systems: new, replacement and cancellation."""

from typing import Any, NamedTuple

from corpactions.calc.corrections import CorrectionKind
from corpactions.calc.purposes import Purpose
from corpactions.documents.coded.layout import Notification
from corpactions.documents.coded.narrative import LEFT_OUT
from corpactions.models import Adjustment, Circular

FUNCTIONS = {
    Purpose.ANNOUNCE: "NEWM",
    Purpose.AMEND: "REPL",
    Purpose.WITHDRAW: "WITH",
    Purpose.REVERSE: "WITH",
}
# Both undo a reversal: the one carries the action out again, the other drops a reversal that was blocked.
REINSTATING = (CorrectionKind.REDO, CorrectionKind.LIFT_SUSPENSION)


class Sent(NamedTuple):
    circular: Circular
    function: str


def notification_of(action_id: int, number: str | None = None) -> Notification | None:
    """Of the action's latest circular, or of the one with this number. None where there is no such."""
    published = Circular.objects.filter(action=action_id).order_by("id")
    sent: list[Sent] = []
    for circular in published.select_related("revision").defer("documents", "pdf_en", "pdf_de"):
        if function := _function(circular, sent):
            sent.append(Sent(circular, function))
    while sent and number and sent[-1].circular.number != number:
        sent.pop()
    if not sent:
        return None
    *earlier, (circular, function) = sent
    revision = circular.revision
    remarks = {"circular": circular.number, "reason": revision.reason}
    if revision.effective_date:
        deed = "reversed" if revision.purpose == Purpose.REVERSE else "redone"
        remarks[f"adjustment_{deed}_from"] = revision.effective_date.isoformat()
    return Notification(
        function=function,
        event_reference=f"CA{sent[0].circular.slug}",
        reference=circular.slug,
        previous_reference=earlier[-1].circular.slug if earlier else None,
        date=circular.date,
        terms=revision.announcement,
        remarks=remarks,
    )


def _function(circular: Circular, earlier: list[Sent]) -> str | None:
    """None for a correction that leaves the last message true, such as one of positions or prices."""
    if not (correction := circular.revision.correction):
        return FUNCTIONS[Purpose(circular.revision.purpose)]
    last = earlier[-1]
    if last.function == "WITH":
        return "REPL" if correction.kind in REINSTATING else None
    if correction.kind is CorrectionKind.NO_CHANGE and _is_reinstated_on_paper_only(earlier):
        return "WITH"
    return "REPL" if _terms(circular) != _terms(last.circular) else None


def _is_reinstated_on_paper_only(sent: list[Sent]) -> bool:
    """The last message announced the redo of a reversed action, and that redo has not run."""
    if len(sent) < 2 or sent[-2].function != "WITH":
        return False
    circular = sent[-1].circular
    is_redo = circular.revision.effective_date is not None
    return is_redo and not Adjustment.objects.filter(action=circular.action_id, circular=circular).exists()


def _terms(circular: Circular) -> dict[str, Any]:
    content = circular.revision.announcement.to_json()
    return {name: value for name, value in content.items() if name not in LEFT_OUT}

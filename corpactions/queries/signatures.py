"""Who may sign a revision, and whether its signatures still stand."""

from collections.abc import Iterator
from datetime import datetime

from django.contrib.auth.models import User
from django.db.models import Q, QuerySet

from corpactions.models import CorporateAction, Officer, Revision, Signature
from corpactions.queries.remembering import remembering
from corpactions.queries.roles import why_not_second_person
from products.errors import Refusal

SIGNATURES_NEEDED = 2


def awaiting_signatures() -> QuerySet[CorporateAction]:
    return CorporateAction.objects.filter(proposal__submission__isnull=False, proposal__rejection=None)


def valid_signatures(revision: Revision) -> QuerySet[Signature]:
    """The signatures of serving officers. Until publication, one lapses with its officer's appointment."""
    return revision.signatures.filter(officer__in=Officer.objects.serving().values("user")).order_by("id")


def had_a_hand_in(user: User) -> QuerySet[Revision]:
    """The revisions that the user wrote or submitted."""
    return Revision.objects.filter(Q(author=user) | Q(submission__submitted_by=user))


@remembering()
def why_not_sign(revision: Revision, officer: User) -> str:
    """Why the officer may not sign, or an empty string.

    Each revision builds on the one before, so writing or submitting any of the action's revisions rules them
    out.
    """
    if not revision.is_submitted or revision.is_rejected:
        return "this revision is not waiting for signatures"
    if had_a_hand_in(officer).filter(action=revision.action_id).exists():
        return "you wrote, edited or submitted these terms, so two other officers must sign"
    if revision.signatures.filter(officer=officer).exists():
        return "you have already signed: the second signature must be another officer's"
    reasons = (why_not_second_person(officer, user, at) for user, at in _earlier_steps(revision))
    return next(filter(None, reasons), "")


def _earlier_steps(revision: Revision) -> Iterator[tuple[User, datetime]]:
    """Who wrote, submitted or signed before, and when."""
    for earlier in revision.action.revisions.select_related("author", "submission__submitted_by"):
        yield earlier.author, earlier.written_at
        if earlier.is_submitted:
            yield earlier.submission.submitted_by, earlier.submission.submitted_at
    for signature in revision.signatures.select_related("officer"):
        yield signature.officer, signature.signed_at


def verify_signatures(revision: Revision) -> None:
    """Refuses unless two officers signed the revision exactly as it is stored. Called before money moves."""
    signatures = revision.signatures.filter(digest=revision.compute_digest()).exclude(
        officer=revision.author_id
    )
    if signatures.count() < SIGNATURES_NEEDED:
        raise Refusal(f"revision {revision.number} is not what two officers signed: run verify_audit")

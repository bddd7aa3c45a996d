"""Officers, and the steps of a revision's approval: submitted, then signed or rejected."""

from typing import Self

import pgtrigger
from django.conf import settings
from django.db import models
from django.db.models import F, Q

from corpactions.models.actions import Revision
from corpactions.models.users import approval_triggers, is_officer_sql
from products.models.base import History, Sealed, Tracked, guard


class OfficerQuerySet(models.QuerySet["Officer"]):
    def serving(self) -> Self:
        return self.filter(appointed_at__isnull=False, revoked_at=None, user__is_active=True)

    def nominated(self) -> Self:
        return self.filter(appointed_at=None, revoked_at=None)


class Officer(Tracked):
    """A user's appointment to sign circulars. No group, and not even a superuser, has that right.

    An administrator nominates, and a serving officer consents. The command line appoints the first two.
    """

    user = models.ForeignKey(settings.AUTH_USER_MODEL, models.PROTECT, related_name="appointments")
    nominated_by = models.ForeignKey(settings.AUTH_USER_MODEL, models.PROTECT, related_name="+")
    consented_by = models.ForeignKey(
        settings.AUTH_USER_MODEL, models.PROTECT, null=True, blank=True, related_name="+"
    )
    appointed_at = models.DateTimeField(null=True, blank=True)
    revoked_at = models.DateTimeField(null=True, blank=True)

    objects = OfficerQuerySet.as_manager()
    history = History()

    class Meta(Tracked.Meta):
        constraints = [
            models.UniqueConstraint(fields=["user"], condition=Q(revoked_at=None), name="officer_once"),
            models.CheckConstraint(
                condition=~Q(consented_by=F("user")) & ~Q(consented_by=F("nominated_by")),
                name="officer_four_eyes",
            ),
        ]
        triggers = [
            *Tracked.Meta.triggers,
            guard(
                "by_consent",
                pgtrigger.Insert | pgtrigger.Update,
                {
                    "beyond the first two, an officer needs the consent of another": (
                        "NEW.appointed_at IS NOT NULL AND NEW.revoked_at IS NULL "
                        f"AND NOT {is_officer_sql('NEW.consented_by_id')} AND (SELECT count(*) "
                        "FROM corpactions_officer other WHERE other.id <> NEW.id "
                        f"AND other.revoked_at IS NULL AND {is_officer_sql('other.user_id')}) >= 2"
                    )
                },
            ),
        ]

    def __str__(self) -> str:
        return self.user.get_full_name() or self.user.username

    @property
    def state(self) -> str:
        return "ended" if self.revoked_at else "serving" if self.appointed_at else "nominated"


class Submission(Sealed):
    """Supervision's request that officers sign a revision."""

    revision = models.OneToOneField(Revision, models.PROTECT, related_name="submission")
    submitted_by = models.ForeignKey(settings.AUTH_USER_MODEL, models.PROTECT, related_name="+")
    submitted_at = models.DateTimeField()

    def __str__(self) -> str:
        return f"{self.revision} submitted"


class Signature(Sealed):
    """One officer's approval of a revision's digest. The second one publishes the circular."""

    revision = models.ForeignKey(Revision, models.PROTECT, related_name="signatures", db_index=False)
    officer = models.ForeignKey(settings.AUTH_USER_MODEL, models.PROTECT, related_name="+")
    name = models.CharField(max_length=310, help_text="As printed under the circular.")
    digest = models.CharField(max_length=64)
    signed_at = models.DateTimeField()

    class Meta(Sealed.Meta):
        constraints = [models.UniqueConstraint(fields=["revision", "officer"], name="officer_signs_once")]
        triggers = approval_triggers(
            "officer_id",
            {
                "only an officer signs": f"NOT {is_officer_sql('NEW.officer_id')}",
                "only the submitted proposal can be signed, by its digest": (
                    "NOT EXISTS (SELECT FROM corpactions_revision r "
                    "JOIN corpactions_corporateaction a ON a.proposal_id = r.id "
                    "JOIN corpactions_submission s ON s.revision_id = r.id "
                    "WHERE r.id = NEW.revision_id AND r.digest = NEW.digest) "
                    "OR EXISTS (SELECT FROM corpactions_rejection WHERE revision_id = NEW.revision_id)"
                ),
                "who wrote or submitted the terms cannot sign them": (
                    "EXISTS (SELECT FROM corpactions_revision signed "
                    "JOIN corpactions_revision r ON r.action_id = signed.action_id "
                    "LEFT JOIN corpactions_submission s ON s.revision_id = r.id "
                    "WHERE signed.id = NEW.revision_id "
                    "AND NEW.officer_id IN (r.author_id, s.submitted_by_id))"
                ),
            },
        )

    def __str__(self) -> str:
        return f"{self.revision} signed by {self.name}"


class Rejection(Sealed):
    """An officer's refusal of a revision, which can then no longer be signed."""

    revision = models.OneToOneField(Revision, models.PROTECT, related_name="rejection")
    officer = models.ForeignKey(settings.AUTH_USER_MODEL, models.PROTECT, related_name="+")
    reason = models.TextField()
    rejected_at = models.DateTimeField()

    class Meta(Sealed.Meta):
        constraints = [models.CheckConstraint(condition=~Q(reason=""), name="rejection_has_reason")]

    def __str__(self) -> str:
        return f"{self.revision} rejected"

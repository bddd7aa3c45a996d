"""An action, the frozen revisions of its terms, and the notices that they came from."""

from dataclasses import replace
from functools import cached_property
from typing import Any, Self

import pgtrigger
from django.conf import settings
from django.db import models
from django.db.models import Q

from corpactions.calc.announcement import Announcement, OpenDate
from corpactions.calc.corrections import Correction
from corpactions.calc.events import KINDS
from corpactions.calc.purposes import Purpose
from products.calendars import book_day
from products.models import Underlying
from products.models.audit import digest_of
from products.models.base import History, Sealed, Tracked, guard, one_of
from products.vocabulary import Choice


class Status(Choice):
    """Where an action stands. The usual path is draft, submitted, announced, determined, applied."""

    DRAFT = "draft"
    SUBMITTED = "submitted"
    ANNOUNCED = "announced"  # signed twice, and published
    DETERMINED = "determined"  # its R-factor is published
    APPLIED = "applied"
    NOT_ADJUSTED = "not_adjusted"  # it ran and changed nothing, or was given up
    WITHDRAWN = "withdrawn"  # cancelled by circular before it ran
    REVERSED = "reversed"  # undone by circular after it ran
    DISCARDED = "discarded"  # dropped before it was announced


UNSIGNED = (Status.DRAFT, Status.SUBMITTED)
AWAITED = (Status.ANNOUNCED, Status.DETERMINED)  # signed, and yet to run
DROPPED = (Status.WITHDRAWN, Status.DISCARDED)
RUN = (Status.APPLIED, Status.NOT_ADJUSTED, Status.REVERSED)  # has been carried out


def _published(purpose: str, condition: str = "TRUE") -> str:
    """SQL: a circular with one of these purposes has been published for the action being written."""
    return (
        "EXISTS (SELECT FROM corpactions_circular c JOIN corpactions_revision r ON r.id = c.revision_id "
        f"WHERE r.action_id = NEW.id AND r.purpose IN ({purpose}) AND {condition})"
    )


def _open_date(*args: Any, **options: Any) -> Any:
    """A date that may be left open. An action without dates is never due, as NULL matches no comparison."""
    return models.DateField(*args, null=True, blank=True, help_text="Empty: to be announced.", **options)


class ActionQuerySet(models.QuerySet["CorporateAction"]):
    def public(self) -> Self:
        """The actions that members may see: those that have been announced."""
        return self.filter(revision__isnull=False)

    def awaited(self) -> Self:
        """Announced, and not yet carried out."""
        return self.filter(status__in=AWAITED)

    def live(self) -> Self:
        """Not withdrawn or discarded, and with no signed reversal."""
        return self.exclude(status__in=DROPPED).filter(reversal_date=None)

    def settlements(self) -> Self:
        """The actions that end their contracts at fair value."""
        return self.filter(kind__in=[kind for kind, event in KINDS.items() if event.settles])

    def in_order(self) -> Self:
        """In the order in which they run."""
        return self.order_by("ex_date", "sequence", "id")

    def before(self, action: "CorporateAction") -> Self:
        """The actions on the same share that run before this one. Empty while its dates are open."""
        if not action.ex_date:
            return self.none()
        earlier = Q(ex_date__lt=action.ex_date) | Q(ex_date=action.ex_date, sequence__lt=action.sequence)
        return self.filter(earlier, underlying=action.underlying_id).exclude(pk=action.pk).in_order()


class CorporateAction(Tracked):
    """One event on one share, such as a split, and how far it has got.

    Its terms are in its revisions: `revision` is the signed one in force, and `proposal` the one that waits
    for signatures. The ISIN, kind and dates are copied here for queries.
    """

    underlying = models.ForeignKey(Underlying, models.PROTECT, related_name="actions")
    isin = models.CharField("ISIN", max_length=12, help_text="As the terms name the share.")
    kind = models.CharField(max_length=32)
    last_cum_date = _open_date("last cum day")
    ex_date = _open_date(db_index=True)
    sequence = models.PositiveSmallIntegerField(default=1)
    event_reference = models.CharField(max_length=200, blank=True, db_index=True)
    status = models.CharField(max_length=12, choices=Status.choices(), db_index=True)
    circular = models.CharField(max_length=7, blank=True, help_text="The number of its first circular.")
    revision = models.ForeignKey(
        "Revision", models.PROTECT, null=True, blank=True, related_name="+", help_text="The terms in force."
    )
    proposal = models.ForeignKey(
        "Revision", models.PROTECT, null=True, blank=True, related_name="+", help_text="Not yet signed twice."
    )
    determination = models.ForeignKey(
        "Determination", models.PROTECT, null=True, blank=True, related_name="+"
    )
    pending_correction = models.ForeignKey(
        "Revision",
        models.PROTECT,
        null=True,
        blank=True,
        related_name="+",
        help_text="A signed correction that is yet to run.",
    )
    missed_products = models.JSONField(
        default=list, db_default=[], help_text="Products with open interest that were not adjusted."
    )
    held_margins = models.JSONField(
        default=list, db_default=[], help_text="Products whose ex-day margin is held back."
    )
    reversal_date = models.DateField(null=True, blank=True)
    blocked_reason = models.TextField(blank=True)
    blocked_at = models.DateTimeField(null=True, blank=True)
    suspended = models.BooleanField(
        default=False, help_text="Members were told to stop trading its products."
    )

    objects = ActionQuerySet.as_manager()
    history = History()

    class Meta(Tracked.Meta):
        constraints = [
            one_of("status", Status, "action_status_known"),
            models.CheckConstraint(condition=Q(ex_date__gt=models.F("last_cum_date")), name="ex_after_cum"),
            models.CheckConstraint(
                condition=Q(ex_date__isnull=False, last_cum_date__isnull=False)
                | Q(ex_date=None, last_cum_date=None, determination=None),
                name="dates_open_together",
            ),
            models.CheckConstraint(
                condition=Q(revision__isnull=False) ^ Q(status__in=["draft", "submitted", "discarded"]),
                name="announced_with_signed_terms",
            ),
        ]
        triggers = [
            *Tracked.Meta.triggers,
            guard(
                "four_eyes",
                pgtrigger.Insert | pgtrigger.Update,
                {
                    "terms come into force only by circular": "NEW.revision_id IS NOT NULL AND NOT "
                    + _published(
                        "'announce', 'amend', 'correct'",
                        "r.id = NEW.revision_id "
                        "AND (r.content ->> 'ex_date')::date IS NOT DISTINCT FROM NEW.ex_date "
                        "AND (r.content ->> 'last_cum_date')::date IS NOT DISTINCT FROM NEW.last_cum_date",
                    ),
                    "a correction runs only by circular": "NEW.pending_correction_id IS NOT NULL AND NOT "
                    + _published("'correct'", "r.id = NEW.pending_correction_id"),
                    "an action is withdrawn only by circular": "NEW.status = 'withdrawn' AND NOT "
                    + _published("'withdraw'"),
                    "an action is reversed only by circular": (
                        "(NEW.status = 'reversed' OR NEW.reversal_date IS NOT NULL) AND NOT "
                    )
                    + _published("'reverse'", "r.effective_date = NEW.reversal_date"),
                },
            ),
        ]

    def __str__(self) -> str:
        return f"{self.underlying}: {self.title}, {self.when}"

    @property
    def when(self) -> str:
        return f"ex {self.ex_date}" if self.ex_date else "ex date to follow"

    @property
    def is_settlement(self) -> bool:
        return KINDS[self.kind].settles

    @property
    def title(self) -> str:
        return KINDS[self.kind].title.en

    @property
    def book_date(self) -> OpenDate:
        """The exchange's last trading day before the ex date."""
        return self.ex_date and book_day(self.ex_date)

    @property
    def alarms(self) -> list[str]:
        """What went wrong after the action ran and needs a correction, in sentences."""
        missed = "{} had open interest on {}, and was not adjusted."
        held = "The ex-day price of {} looks impossible, so its variation margin is held back."
        return [
            *(missed.format(code, self.book_date) for code in self.missed_products),
            *map(held.format, self.held_margins),
        ]

    @property
    def announcement(self) -> Announcement:
        """The terms in force or, before there are any, the latest draft."""
        return (self.revision or self.proposal or self.revisions.latest("number")).announcement

    @property
    def confirmed_announcement(self) -> Announcement:
        """The terms as the result used them: with confirmed prices and rates in place of indicative ones."""
        if not self.determination:
            return self.announcement
        return replace(self.announcement, event=self.announcement.event.from_stored(self.determination.terms))


class Source(Sealed):
    """A notice that was uploaded or delivered: its bytes, its text, and the terms that were read from it."""

    name = models.CharField(max_length=255)
    data = models.BinaryField()
    digest = models.CharField(max_length=64)
    text = models.TextField()
    reading = models.JSONField()
    uploaded_by = models.ForeignKey(settings.AUTH_USER_MODEL, models.PROTECT, related_name="+")
    uploaded_at = models.DateTimeField()

    def __str__(self) -> str:
        return self.name


class Revision(Sealed):
    """One version of an action's terms, or a proposal to withdraw, reverse or correct the action.

    It never changes: an edit writes the next one. Officers sign its digest.
    """

    action = models.ForeignKey(CorporateAction, models.PROTECT, related_name="revisions", db_index=False)
    number = models.PositiveIntegerField()
    purpose = models.CharField(max_length=8, choices=Purpose.choices())
    content = models.JSONField()
    reason = models.TextField(blank=True, help_text="Why an action is amended, taken back or corrected.")
    effective_date = models.DateField(null=True, blank=True, help_text="Of a reversal or a redo.")
    source = models.ForeignKey(Source, models.PROTECT, null=True, blank=True, related_name="revisions")
    correction_content = models.JSONField(null=True, blank=True, help_text="A correction, with its preview.")
    warnings = models.JSONField(default=list)
    digest = models.CharField(max_length=64)
    author = models.ForeignKey(settings.AUTH_USER_MODEL, models.PROTECT, related_name="+")
    written_at = models.DateTimeField()

    class Meta(Sealed.Meta):
        constraints = [
            models.UniqueConstraint(fields=["action", "number"], name="revision_numbered_once"),
            one_of("purpose", Purpose, "revision_purpose_known"),
        ]

    def __str__(self) -> str:
        return f"Revision {self.number} of {self.action}"

    @cached_property
    def announcement(self) -> Announcement:
        return Announcement.from_stored(self.content)

    @cached_property
    def correction(self) -> Correction | None:
        return Correction.from_stored(self.correction_content) if self.correction_content else None

    @property
    def has_final_values(self) -> bool:
        """Whether it is a correction whose prices and rates will not be confirmed again."""
        if not self.correction:
            return False
        return self.correction.kind.changes_contracts or self.action.determination_id is not None

    @property
    def is_submitted(self) -> bool:
        return hasattr(self, "submission")

    @property
    def is_rejected(self) -> bool:
        return hasattr(self, "rejection")

    def compute_digest(self) -> str:
        """The SHA-256 that officers sign. Stored signatures depend on its recipe never changing."""
        return digest_of(
            {
                "action": self.action_id,
                "number": self.number,
                "purpose": str(self.purpose),
                "content": self.content,
                "reason": self.reason,
                "effective_date": self.effective_date and self.effective_date.isoformat(),
                "source": self.source and self.source.digest,
                **({"correction": self.correction_content} if self.correction_content else {}),
            }
        )

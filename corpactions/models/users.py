"""The audit record of user accounts, which the code calls logins, and the vouching for them.

An administrator who creates or resets a login could use it, and so be both people of a four-eyes check. Such
a login therefore approves nothing until an officer vouches that only its owner has it.
"""

from typing import Self

import pgtrigger
from django.conf import settings
from django.db import models

from products.models.base import Sealed, guard


def is_officer_sql(user: str) -> str:
    """SQL: the user with this id is a serving officer."""
    return (
        "EXISTS (SELECT FROM corpactions_officer o JOIN auth_user u ON u.id = o.user_id WHERE "
        f"o.user_id = {user} AND o.appointed_at IS NOT NULL AND o.revoked_at IS NULL AND u.is_active)"
    )


def is_unvouched_sql(user: str) -> str:
    """SQL: the user with this id is waiting for an officer to vouch, after an administrator's change."""
    return (
        f"EXISTS (SELECT FROM corpactions_vouchrequest q WHERE q.user_id = {user} "
        "AND q.administrator_id IS NOT NULL "
        "AND NOT EXISTS (SELECT FROM corpactions_vouch v WHERE v.request_id = q.id))"
    )


def approval_triggers(approver: str, refusals: dict[str, str]) -> list[pgtrigger.Trigger]:
    """The triggers of a sealed table whose rows approve someone else's work.

    `approver` is the column with the approving user, whose login must not be waiting for a `Vouch`.
    `refusals` maps each error message to the SQL condition under which a new row is refused.
    """
    unvouched = {"an officer must first vouch for this login": is_unvouched_sql(f"NEW.{approver}")}
    return [
        *Sealed.Meta.triggers,
        guard("vouched_only", pgtrigger.Insert, unvouched),
        guard("four_eyes", pgtrigger.Insert, refusals),
    ]


class UserChange(Sealed):
    """Who changed a login, and how. It never holds a password."""

    user = models.ForeignKey(settings.AUTH_USER_MODEL, models.PROTECT, related_name="changes")
    description = models.TextField()
    changed_by = models.ForeignKey(settings.AUTH_USER_MODEL, models.PROTECT, related_name="+")
    changed_at = models.DateTimeField()

    def __str__(self) -> str:
        return f"{self.user}: {self.description}"


class LoginState(Sealed):
    """A snapshot of a login after a change. The audit compares Django's own tables with the latest one.

    Password and authenticator are stored as fingerprints, which show a change but cannot be used to test a
    guess.
    """

    user = models.ForeignKey(settings.AUTH_USER_MODEL, models.PROTECT, related_name="states")
    username = models.TextField()
    first_name = models.TextField(blank=True)
    last_name = models.TextField(blank=True)
    email = models.TextField(blank=True)
    is_active = models.BooleanField()
    is_superuser = models.BooleanField()
    roles = models.JSONField(help_text="The names of its groups, sorted.")
    password = models.CharField(max_length=64, blank=True, help_text="Empty: none is set.")
    authenticator = models.CharField(max_length=64, blank=True, help_text="Empty: none is set up.")
    recorded_by = models.ForeignKey(settings.AUTH_USER_MODEL, models.PROTECT, related_name="+")
    recorded_at = models.DateTimeField()

    def __str__(self) -> str:
        return f"{self.username} at {self.recorded_at}"


class VouchRequestQuerySet(models.QuerySet["VouchRequest"]):
    def open(self) -> Self:
        return self.filter(vouch=None)

    def by_administrators(self) -> Self:
        return self.filter(administrator__isnull=False)


class VouchRequest(Sealed):
    """Records that someone other than its owner may have access to a login. It is open until a `Vouch`."""

    user = models.ForeignKey(settings.AUTH_USER_MODEL, models.PROTECT, related_name="vouch_requests")
    administrator = models.ForeignKey(
        settings.AUTH_USER_MODEL,
        models.PROTECT,
        null=True,
        related_name="+",
        help_text="Who could hold the login. Empty: it was changed in the database, by nobody on record.",
    )
    cause = models.TextField()
    requested_at = models.DateTimeField()

    objects = VouchRequestQuerySet.as_manager()

    def __str__(self) -> str:
        return f"{self.user}: {self.cause}"


class Vouch(Sealed):
    """An officer's word that a login is in the hands of its owner, and of nobody else."""

    request = models.OneToOneField(VouchRequest, models.PROTECT, related_name="vouch")
    officer = models.ForeignKey(
        settings.AUTH_USER_MODEL,
        models.PROTECT,
        related_name="+",
        help_text="For the first two officers, the command line's account.",
    )
    vouched_at = models.DateTimeField()

    class Meta(Sealed.Meta):
        verbose_name_plural = "vouches"
        triggers = approval_triggers(
            "officer_id",
            {
                "only an officer vouches": (
                    f"NOT {is_officer_sql('NEW.officer_id')} AND NOT EXISTS (SELECT FROM auth_user "
                    "WHERE id = NEW.officer_id AND username = 'system:command-line')"
                ),
                "nobody vouches for their own login, or their own work on one": (
                    "EXISTS (SELECT FROM corpactions_vouchrequest q WHERE q.id = NEW.request_id "
                    "AND NEW.officer_id IN (q.user_id, q.administrator_id))"
                ),
            },
        )

    def __str__(self) -> str:
        return f"{self.officer} vouched for {self.request.user}"

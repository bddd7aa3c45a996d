"""Appointing and revoking officers, and giving the other roles."""

from datetime import datetime

from django.contrib.auth.models import Group, User

from corpactions.models import Officer
from corpactions.queries.roles import Role, require
from corpactions.queries.signatures import SIGNATURES_NEEDED
from corpactions.services import mail
from corpactions.services.second_factor import forget_device
from products.errors import Refusal
from products.services.audit import COMMAND_LINE, hold_chain, operation, service_account


def grant(user: User, role: Role) -> None:
    if role is Role.OFFICER:
        raise Refusal("an officer is appointed, not put in a group")
    user.groups.add(Group.objects.get_or_create(name=role)[0])


def appoint_first(*, now: datetime, user: User) -> Officer:
    """For the command line, and only while too few officers serve to sign anything."""
    actor = service_account(COMMAND_LINE)
    with operation(actor=actor, now=now, reason="appointed on the command line") as op:
        hold_chain()
        if Officer.objects.serving().count() >= SIGNATURES_NEEDED:
            raise Refusal(
                "two officers already serve: an administrator nominates more, and an officer consents"
            )
        _refuse_unfit(user)
        return op.save(Officer(user=user, nominated_by=actor, appointed_at=now))


def nominate(*, actor: User, now: datetime, user: User) -> Officer:
    require(actor, Role.ADMINISTRATOR)
    with operation(actor=actor, now=now, reason="nominated") as op:
        hold_chain()
        _refuse_unfit(user)
        text = f"{actor} has nominated {user} as an officer. An officer must consent."
        mail.notify(Role.OFFICER, f"Nominated: {user}", text, "/approvals/", but=[actor.pk])
        return op.save(Officer(user=user, nominated_by=actor))


def consent(*, actor: User, now: datetime, officer_id: int) -> Officer:
    require(actor, Role.OFFICER)
    with operation(actor=actor, now=now, reason="appointed by consent") as op:
        hold_chain()
        if not (officer := Officer.objects.nominated().filter(pk=officer_id).first()):
            raise Refusal("this nomination is no longer open")
        if actor.pk == officer.nominated_by_id:
            raise Refusal("you made the nomination, so another officer must consent")
        return op.save(officer, consented_by=actor, appointed_at=now)


def revoke(*, actor: User, now: datetime, officer_id: int) -> Officer:
    """Ends an appointment, or declines a nomination. Taking the right away needs no second person."""
    require(actor, Role.ADMINISTRATOR, Role.OFFICER)
    with operation(actor=actor, now=now, reason="revoked") as op:
        hold_chain()
        if not (officer := Officer.objects.filter(pk=officer_id, revoked_at=None).first()):
            raise Refusal("this appointment has already ended")
        forget_device(officer.user_id)
        return op.save(officer, revoked_at=now)


def _refuse_unfit(user: User) -> None:
    if not user.is_active:
        raise Refusal(f"{user} is not an active user", field="user")
    if Officer.objects.filter(user=user, revoked_at=None).exists():
        raise Refusal(f"{user} is already an officer, or nominated", field="user")

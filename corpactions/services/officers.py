"""Appoints officers and ends their appointments. These steps take turns, under the audit chain's lock."""

from datetime import datetime

from django.contrib.auth.models import Group, User

from corpactions.models import Officer
from corpactions.queries.roles import Role, require, require_second_person, roles_of
from corpactions.queries.signatures import SIGNATURES_NEEDED
from corpactions.queries.vouching import last_change_id, why_not_ready, why_not_vouch
from corpactions.services import login_record, mail, vouching
from corpactions.services.second_factor import forget_device, verify_code
from products.errors import Refusal
from products.services.audit import COMMAND_LINE, hold_chain, operation, service_account

ROLES_EXCLUDE = "nobody may be both an administrator and an officer"


def grant(user: User, role: Role) -> None:
    """Puts the user in a role's group. For trusted programs: it is recorded, but nobody has to vouch."""
    if role is Role.OFFICER:
        raise Refusal("an officer is appointed, not put in a group")
    user.groups.add(Group.objects.get_or_create(name=role)[0])


def appoint_first(*, now: datetime, user: User) -> Officer:
    """Appoints one of the first two officers. For the command line, and refused once two serve.

    It also vouches for the login, as there may be no officer yet to do so. An unused link to set the password
    is cancelled, as an administrator may have seen it.
    """
    actor = service_account(COMMAND_LINE)
    with operation(actor=actor, now=now, reason="appointed on the command line") as op:
        hold_chain()
        if Officer.objects.serving().count() >= SIGNATURES_NEEDED:
            raise Refusal(
                "two officers already serve: an administrator nominates more, and an officer consents"
            )
        _refuse_unfit(user)
        _refuse_if_appointed(user)
        if user.vouch_requests.open().exists():
            user.refresh_from_db()
            if not user.has_usable_password():
                with login_record.changing(op, user, "its open link was cancelled"):
                    user.set_unusable_password()
                    user.save(update_fields=["password"])
            vouching.close_requests(op, user)
        return op.save(Officer(user=user, nominated_by=actor, appointed_at=now))


def nominate(*, actor: User, now: datetime, user: User) -> Officer:
    """Proposes a user as an officer, and mails the officers for their consent.

    For an administrator. Refuses a user who is inactive, an administrator or superuser, or already nominated
    or serving.
    """
    require(actor, Role.ADMINISTRATOR)
    with operation(actor=actor, now=now, reason="nominated") as op:
        hold_chain()
        _refuse_unfit(user)
        _refuse_if_appointed(user)
        text = f"{actor} has nominated {user} as an officer. An officer must consent."
        mail.notify(Role.OFFICER, f"Nominated: {user}", text, "/approvals/", but=[actor.pk])
        return op.save(Officer(user=user, nominated_by=actor))


def consent_with_code(
    *, actor: User, now: datetime, officer_id: int, code: str, seen: int | None = None
) -> Officer:
    """`consent` for the screens: it first checks the code of the officer's authenticator."""
    require(actor, Role.OFFICER)
    verify_code(actor=actor, code=code)
    return consent(actor=actor, now=now, officer_id=officer_id, seen=seen)


def consent(*, actor: User, now: datetime, officer_id: int, seen: int | None = None) -> Officer:
    """Appoints a nominee, and vouches for their login if they have finished setting it up.

    For an officer who neither made the nomination nor created or reset the login. `seen` is the id of the
    last `UserChange` that the officer saw: a later one refuses the consent.
    """
    require(actor, Role.OFFICER)
    with operation(actor=actor, now=now, reason="appointed by consent") as op:
        hold_chain()
        if not (officer := Officer.objects.nominated().filter(pk=officer_id).first()):
            raise Refusal("this nomination is no longer open")
        if actor.pk == officer.nominated_by_id:
            raise Refusal("you made the nomination, so another officer must consent")
        if why_not := why_not_vouch(actor, officer.user):
            raise Refusal(why_not)
        require_second_person(actor, officer.nominated_by, officer.changed_at)
        _refuse_unfit(officer.user)
        vouching.refuse_if_changed(officer.user, last_change_id(officer.user) if seen is None else seen)
        op.save(officer, consented_by=actor, appointed_at=now)
        if not why_not_ready(officer.user):
            vouching.close_requests(op, officer.user)
        return officer


def vouch_with_code(*, actor: User, now: datetime, user_id: int, seen: int, code: str) -> None:
    """`vouching.vouch` for the screens: it first checks the code of the officer's authenticator."""
    require(actor, Role.OFFICER)
    verify_code(actor=actor, code=code)
    vouching.vouch(actor=actor, now=now, user_id=user_id, seen=seen)


def revoke(*, actor: User, now: datetime, officer_id: int) -> Officer:
    """Ends an appointment, or declines a nomination.

    For an administrator or an officer, with no second person. The user's authenticator is removed too, unless
    they are in supervision.
    """
    require(actor, Role.ADMINISTRATOR, Role.OFFICER)
    with operation(actor=actor, now=now, reason="revoked") as op:
        hold_chain()
        if not (officer := Officer.objects.filter(pk=officer_id, revoked_at=None).first()):
            raise Refusal("this appointment has already ended")
        if Role.SUPERVISION not in roles_of(officer.user):
            forget_device(officer.user_id, op)
        return op.save(officer, revoked_at=now)


def _refuse_unfit(user: User) -> None:
    user = User.objects.get(pk=user.pk)
    if not user.is_active:
        raise Refusal(f"{user} is not an active user", field="user")
    if Role.ADMINISTRATOR in roles_of(user):
        raise Refusal(f"{user} is an administrator or a superuser, and {ROLES_EXCLUDE}", field="user")


def _refuse_if_appointed(user: User) -> None:
    if Officer.objects.filter(user=user, revoked_at=None).exists():
        raise Refusal(f"{user} is already an officer, or nominated", field="user")

"""Vouching: an officer confirms that a login which an administrator has worked on is its owner's alone.

Until then, the login does not count as the second person in any four-eyes check.
"""

from datetime import datetime

from django.contrib.auth.models import User

from corpactions.models import Vouch, VouchRequest
from corpactions.queries.roles import Role, require, users_in, why_not_counted
from corpactions.queries.vouching import last_change_id, present_holders, why_not_ready, why_not_vouch
from corpactions.services import mail
from products.errors import Refusal
from products.services.audit import COMMAND_LINE, Operation, hold_chain, operation


def request_vouch(op: Operation, user: User, deed: str) -> None:
    """Records that the actor, and anyone who could use the actor's login, may now have access to `user`.

    `deed` follows the actor's name in the cause: "reset its password". For a feed's account nobody ever
    vouches, so whoever has seen its secret is never its second person.

    Does nothing for the command line, or for the actor's own login. Refuses if it would leave no officer who
    can vouch.
    """
    if op.actor.username == COMMAND_LINE or op.actor == user:
        return
    if [officer for officer in users_in(Role.OFFICER) if not why_not_counted(officer)] == [user]:
        raise Refusal(
            f"{user} is the only officer who can vouch for a login, and would then need it too: "
            "have another officer vouched for or appointed first"
        )
    VouchRequest.objects.bulk_create(
        VouchRequest(user=user, administrator_id=holder, cause=f"{op.actor} {deed}", requested_at=op.now)
        for holder in sorted(({op.actor.pk} | present_holders(op.actor)) - {user.pk})
    )


def tell_officers_when_ready(user: User) -> None:
    """Mails the officers if the login waits for a vouch, and its owner has finished setting it up."""
    if user.is_active and user.vouch_requests.open().exists() and not why_not_ready(user):
        text = f"The login {user} counts as a second pair of eyes once an officer has vouched for it."
        mail.notify(Role.OFFICER, f"To vouch for: {user}", text, "/approvals/", but=[user.pk])


def vouch(*, actor: User, now: datetime, user_id: int, seen: int) -> None:
    """Closes the login's open requests, so that it counts as a second person.

    For an officer who did not create or reset it. Screens call `officers.vouch_with_code`. `seen` is the id
    of the last `UserChange` that the officer saw. Refuses after a later one, and while the owner has not
    finished setting the login up.
    """
    require(actor, Role.OFFICER)
    user = User.objects.get(pk=user_id)
    with operation(actor=actor, now=now, reason=f"vouched for {user}") as op:
        hold_chain()
        user.refresh_from_db()
        if user.username.startswith("system:") or not user.vouch_requests.open().exists():
            raise Refusal(f"nobody needs to vouch for {user}")
        refuse_if_changed(user, seen)
        if why_not := why_not_vouch(actor, user) or why_not_ready(user):
            raise Refusal(why_not)
        close_requests(op, user)


def refuse_if_changed(user: User, seen: int) -> None:
    """Refuses if the login has changed since the `UserChange` with the id `seen`."""
    if seen != last_change_id(user):
        raise Refusal(f"the login {user} has changed since you opened this page: check it again")


def close_requests(op: Operation, user: User) -> None:
    """Writes a `Vouch` in the actor's name for each open request. The caller has checked that they may."""
    Vouch.objects.bulk_create(
        Vouch(request=request, officer=op.actor, vouched_at=op.now) for request in user.vouch_requests.open()
    )

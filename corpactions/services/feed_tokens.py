"""Issues, approves and revokes the tokens with which outside systems post files and notices."""

import re
import secrets
from collections.abc import Collection
from dataclasses import replace
from datetime import datetime

from django.contrib.auth.models import User

from corpactions.models import FeedToken
from corpactions.queries.feeds import KINDS
from corpactions.queries.roles import Role, require, require_administrator, require_second_person
from corpactions.services import mail
from corpactions.services.second_factor import verify_code
from corpactions.services.vouching import request_vouch
from products.errors import Faults, Refusal
from products.services.audit import COMMAND_LINE, operation, service_account
from products.services.tokens import digest_of_secret


def issue_feed_token(
    *, actor: User, now: datetime, name: str, kinds: Collection[str], holders: Collection[User] = ()
) -> str:
    """Creates a token for these kinds of delivery, and returns its secret, which is not stored.

    For an administrator, whose token works once an officer approves it, or for the command line, whose token
    works at once. `holders` are colleagues who will see the secret too. Neither they nor the actor can ever
    be the second person for what the feed delivers.
    """
    require_administrator(actor)
    name, faults = " ".join(name.lower().split()), Faults()
    if not re.fullmatch(r"\w[\w .-]{0,59}", name):
        faults.add("must be 1 to 60 letters, digits, spaces, points or hyphens", "name")
    if not kinds or set(kinds) - set(KINDS):
        faults.add(f"must be one or more of {', '.join(KINDS)}", "kinds")
    faults.refuse()
    secret, account = f"exf_{secrets.token_hex(24)}", service_account(f"system:feed:{name}")
    token = FeedToken(
        name=name,
        kinds=[kind for kind in KINDS if kind in kinds],
        account=account,
        prefix=secret[:10],
        digest=digest_of_secret(secret),
        issued_by=actor,
        approved_at=now if actor.username == COMMAND_LINE else None,
    )
    with operation(actor=actor, now=now, reason="feed token issued") as op:
        op.save(token)
        request_vouch(op, account, "issued its token")
        for holder in holders:
            request_vouch(replace(op, actor=holder), account, "was handed its token")
        if not token.approved_at:
            text = f"{actor} has issued a token for {token.kinds_in_words}. An officer must approve it."
            mail.notify(Role.OFFICER, f"To approve: the feed {name}", text, "/approvals/", but=[actor.pk])
    return secret


def approve_feed_token(*, actor: User, now: datetime, token_id: int, code: str) -> None:
    """Makes a pending token valid.

    For an officer, with the code of their authenticator. Refuses anyone who has seen a token of this feed.
    """
    require(actor, Role.OFFICER)
    verify_code(actor=actor, code=code)
    with operation(actor=actor, now=now, reason="feed token approved") as op:
        if not (
            token := FeedToken.objects.pending().select_for_update(no_key=True).filter(pk=token_id).first()
        ):
            raise Refusal("this token no longer waits for approval")
        require_second_person(actor, token.issued_by, token.changed_at)
        require_second_person(actor, token.account)
        op.save(token, approved_by=actor, approved_at=now)


def revoke_feed_token(*, actor: User, now: datetime, token_id: int) -> None:
    """Ends a token. Files that it has queued and that are not yet loaded will be refused.

    For an administrator or an officer. It needs no second person.
    """
    require(actor, Role.ADMINISTRATOR, Role.OFFICER)
    with operation(actor=actor, now=now, reason="feed token revoked") as op:
        open_tokens = FeedToken.objects.filter(revoked_at=None).select_for_update(no_key=True)
        if not (token := open_tokens.filter(pk=token_id).first()):
            raise Refusal("this token has already been revoked")
        op.save(token, revoked_at=now)


def admit_feed(secret: str) -> FeedToken | None:
    """The valid token with this secret, or None."""
    return FeedToken.objects.valid().select_related("account").filter(digest=digest_of_secret(secret)).first()

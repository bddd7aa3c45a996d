"""Issuing and revoking members' tokens, and admitting a request by one."""

import hashlib
import secrets
from datetime import datetime
from typing import NamedTuple

from django.contrib.auth.models import User
from django.db import connection
from django.utils import timezone

from products.errors import Refusal
from products.models import ApiToken, Member
from products.services.audit import operation

# One statement finds the member and counts the request, for every web process alike.
ADMIT = """
    INSERT INTO products_requestcount AS counted (member_id, since, requests)
    SELECT member_id, %(now)s, 1 FROM products_apitoken
    WHERE digest = %(digest)s AND revoked_at IS NULL AND (expires_at IS NULL OR expires_at > %(now)s)
    ON CONFLICT (member_id) DO UPDATE SET
        requests = CASE WHEN counted.since > %(now)s - interval '1 min' THEN counted.requests + 1 ELSE 1 END,
        since = CASE WHEN counted.since > %(now)s - interval '1 min' THEN counted.since ELSE %(now)s END
    RETURNING member_id, requests, ceil(extract(epoch FROM since + interval '1 min' - %(now)s))::int
"""


class Caller(NamedTuple):
    member_id: int
    requests: int  # in the current minute, with this one
    seconds_left: int  # of that minute


def issue_token(
    *, actor: User, now: datetime, member: Member, name: str = "", expires_at: datetime | None = None
) -> str:
    """Returns the secret, which nobody can look up again."""
    if expires_at and expires_at <= timezone.now():
        raise Refusal("is in the past", field="expires_at")
    if len(name) > 100 or not name.isprintable():
        raise Refusal("must be at most 100 printable characters", field="name")
    secret = f"exd_{secrets.token_hex(24)}"
    token = ApiToken(member=member, name=name, prefix=secret[:10], digest=digest_of_secret(secret))
    with operation(actor=actor, now=now, reason="token issued") as op:
        op.save(token, expires_at=expires_at)
    return secret


def revoke_token(*, actor: User, now: datetime, token_id: int) -> None:
    with operation(actor=actor, now=now, reason="token revoked") as op:
        if not (token := ApiToken.objects.select_for_update().filter(pk=token_id, revoked_at=None).first()):
            raise Refusal("this token has already been revoked")
        op.save(token, revoked_at=now)


def admit(secret: str) -> Caller | None:
    with connection.cursor() as cursor:
        cursor.execute(ADMIT, {"digest": digest_of_secret(secret), "now": timezone.now()})
        row = cursor.fetchone()
    return Caller(*row) if row else None


def digest_of_secret(secret: str) -> str:
    """A fast hash is enough: the secret is 168 random bits beyond its prefix."""
    return hashlib.sha256(secret.encode(errors="replace")).hexdigest()

"""Puts the logins of an existing book on record as they stand, in one audit link. They all go on counting."""

import secrets
from datetime import UTC
from typing import Any

from django.contrib.auth.hashers import make_password
from django.db import migrations
from django.utils import timezone

# How states, seals and links are hashed is part of the storage format, so these stay as they are.
from corpactions.queries.logins import is_powerless, state_of
from products.models.audit import FIRST_PREVIOUS, digest_of
from products.queries.seals import CANONICAL_OUTPUT, columns_of, digests_sql

CHAIN_LOCK = 0x65786402
REASON = "logins as they stood at the upgrade"


def record_logins(apps: Any, schema_editor: Any) -> None:
    users, model = apps.get_model("auth.User").objects, apps.get_model("corpactions.LoginState")
    links = apps.get_model("products.AuditLink").objects
    schema_editor.execute(f"SELECT pg_advisory_xact_lock({CHAIN_LOCK})")
    states = {
        user.pk: state
        for user in users.exclude(pk__in=model.objects.values("user")).order_by("id")
        if not is_powerless(state := state_of(user)) or not user.username.startswith("system:")
    }
    if not states:
        return
    actor, _ = users.get_or_create(
        username="system:command-line", defaults={"is_active": False, "password": make_password(None)}
    )
    operation, recorded_at = secrets.randbits(63), timezone.now()
    at = (
        apps.get_model("products.Rehearsal").objects.values_list("clock_at", flat=True).first() or recorded_at
    )
    model.objects.bulk_create(
        model(operation=operation, user_id=pk, **state, recorded_by=actor, recorded_at=at)
        for pk, state in states.items()
    )
    table, columns = model._meta.db_table, columns_of(model)
    with schema_editor.connection.cursor() as cursor:
        cursor.execute(CANONICAL_OUTPUT)
        cursor.execute(digests_sql(table, columns, "operation = %s"), [operation])
        _, rows, digest = cursor.fetchone()
    seals = {table: {"columns": columns, "rows": rows, "digest": digest}}
    last, previous = links.order_by("number").values_list("number", "digest").last() or (0, FIRST_PREVIOUS)
    instants = [moment.astimezone(UTC).isoformat(timespec="microseconds") for moment in (at, recorded_at)]
    links.create(
        number=last + 1,
        operation=operation,
        at=at,
        recorded_at=recorded_at,
        actor=actor,
        actor_name=actor.username,
        reason=REASON,
        seals=seals,
        previous=previous,
        digest=digest_of([last + 1, operation, *instants, actor.pk, actor.username, REASON, seals, previous]),
    )


class Migration(migrations.Migration):
    dependencies = [
        ("auth", "0012_alter_user_first_name_max_length"),
        ("corpactions", "0007_vouching_and_login_record"),
        ("otp_totp", "0003_add_timestamps"),
        ("products", "0006_logins_make_no_book"),
    ]

    operations = [migrations.RunPython(record_logins, migrations.RunPython.noop)]

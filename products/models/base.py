"""The two kinds of table: records that are only ever added to, and rows that change and keep a history.

Both are written inside `services.audit.operation`, which tells the database who is at work through
transaction-local settings. The database refuses a write from anywhere else.
"""

from typing import Any

import pgtrigger
from django.db import models
from django.db.models.functions import Cast, Coalesce, NullIf
from simple_history.models import HistoricalRecords

OPERATION_SETTING = "exdate.operation"
CIRCULAR_SETTING = "exdate.circular"


def _setting(name: str) -> models.Func:
    return models.Func(
        models.Value(name), models.Value(True), function="current_setting", output_field=models.TextField()
    )


def append_only() -> pgtrigger.Trigger:
    return refuse("append_only", pgtrigger.Update | pgtrigger.Delete | pgtrigger.Truncate, "is append-only")


def never_deleted() -> pgtrigger.Trigger:
    return refuse("never_deleted", pgtrigger.Delete | pgtrigger.Truncate, "keeps its rows")


def refuse(name: str, operation: Any, because: str, when: str = "TRUE") -> pgtrigger.Trigger:
    """A trigger that rejects a statement if the SQL `when` holds. `because` follows the table's name."""
    return pgtrigger.Trigger(
        name=name,
        level=pgtrigger.Statement,
        when=pgtrigger.Before,
        operation=operation,
        func=f"IF {when} THEN RAISE integrity_constraint_violation "
        f"USING MESSAGE = TG_TABLE_NAME || ' {because}'; END IF; RETURN NULL;",
    )


def guard(name: str, operation: Any, refusals: dict[str, str], only_if: str = "") -> pgtrigger.Trigger:
    """A trigger that checks each row before it is written.

    `refusals` maps each error message to the SQL condition that raises it. Rows that do not meet the SQL
    `only_if` skip the trigger, which is faster than a condition inside it.
    """
    checks = (
        f"IF {condition} THEN RAISE integrity_constraint_violation USING MESSAGE = '{message}'; END IF;"
        for message, condition in refusals.items()
    )
    return pgtrigger.Trigger(
        name=name,
        when=pgtrigger.Before,
        operation=operation,
        condition=pgtrigger.Condition(only_if) if only_if else None,
        func=" ".join(checks) + " RETURN NEW;",
    )


def keys_exist(**parents: str) -> pgtrigger.Trigger:
    """Foreign keys for a table that is written in bulk, given as `column="parent table"`.

    PostgreSQL checks its own row by row, which takes as long as writing the rows. This checks each value once
    a statement. The fields need `db_constraint=False`, and the parents must keep their rows and ids.
    """
    return pgtrigger.Trigger(
        name="keys_exist",
        level=pgtrigger.Statement,
        when=pgtrigger.After,
        operation=pgtrigger.Insert,
        referencing=pgtrigger.Referencing(new="added"),
        declare=[("missing", "bigint")],
        func=_key_checks(parents, "added"),
    )


def keys_remain(**parents: str) -> pgtrigger.Trigger:
    """The counterpart of `keys_exist` for an update that changes a key."""
    old, new = (", ".join(f"{row}.{column}" for column in parents) for row in ("OLD", "NEW"))
    return pgtrigger.Trigger(
        name="keys_remain",
        when=pgtrigger.After,
        operation=pgtrigger.UpdateOf(*parents),
        condition=pgtrigger.Condition(f"ROW({old}) IS DISTINCT FROM ROW({new})"),
        declare=[("missing", "bigint")],
        func=_key_checks(parents, "(SELECT ($1).*) changed", "USING NEW"),
    )


def _key_checks(parents: dict[str, str], rows: str, using: str = "") -> str:
    # EXECUTE plans afresh, as a plan that was cached while the parent was small would scan it.
    checks = (
        f"EXECUTE 'SELECT min(id) FROM (SELECT DISTINCT {column} FROM {rows}) named (id) "
        f"WHERE NOT EXISTS (SELECT FROM {parent} WHERE id = named.id OFFSET 0)' INTO missing {using}; "
        "IF missing IS NOT NULL THEN RAISE foreign_key_violation USING MESSAGE = "
        f"TG_TABLE_NAME || '.{column} is ' || missing || ', which is not in {parent}'; END IF;"
        for column, parent in parents.items()
    )
    return " ".join(checks) + " RETURN NULL;"


def keeps_ids() -> pgtrigger.Trigger:
    """Forbids changing an id. A tracked table needs it to be the parent in `keys_exist`."""
    return refuse("keeps_ids", pgtrigger.UpdateOf("id"), "keeps its ids")


def unset(setting: str) -> str:
    """SQL: the transaction has not set this PostgreSQL setting."""
    return f"coalesce(current_setting('{setting}', true), '') = ''"


def one_of(field: str, values: Any, name: str) -> models.CheckConstraint:
    """A constraint that the field holds one of these values."""
    return models.CheckConstraint(condition=models.Q(**{f"{field}__in": [str(v) for v in values]}), name=name)


def figure(places: int, **options: Any) -> Any:
    """An exact decimal with up to twelve digits before the point."""
    return models.DecimalField(max_digits=12 + places, decimal_places=places, **options)


class Sealed(models.Model):
    """Base of the append-only tables. Each row carries the id of the operation whose audit link hashes it."""

    operation = models.BigIntegerField(
        db_default=Cast(NullIf(_setting(OPERATION_SETTING), models.Value("")), models.BigIntegerField()),
        db_index=True,
        editable=False,
    )

    class Meta:
        abstract = True
        triggers = [append_only()]


class HistoryRow(Sealed):
    """Base of the history tables. Each row also names the circular, if any, that caused the change."""

    history_circular = models.TextField(
        db_default=Coalesce(_setting(CIRCULAR_SETTING), models.Value(""), output_field=models.TextField())
    )

    class Meta:
        abstract = True


class History(HistoricalRecords):
    """django-simple-history's records, made sealed and append-only."""

    def __init__(self, **options: Any) -> None:
        # The library's own id has 32 bits, which a million positions a night use up in six years.
        wide_id = models.BigAutoField()
        super().__init__(bases=(HistoryRow,), history_id_field=wide_id, user_db_constraint=False, **options)

    def get_extra_fields(self, model: type[models.Model], fields: dict[str, Any]) -> dict[str, Any]:
        extra: dict[str, Any] = super().get_extra_fields(model, fields)
        if "history_user" in self.no_db_index:
            extra["history_user"].db_index = False
        return extra

    def get_meta_options(self, model: type[models.Model]) -> dict[str, Any]:
        # Business time stands still in a rehearsal, so only the id gives the order.
        order = {"ordering": ("-history_id",), "get_latest_by": "history_id"}
        return {**super().get_meta_options(model), **order, "triggers": [append_only()]}


class Tracked(models.Model):
    """Base of the tables whose rows change. Rows are never deleted, and each change adds a history row.

    Each subclass declares `history = History()`. Save a row with `Operation.save`.
    """

    changed_at = models.DateTimeField(editable=False)

    class Meta:
        abstract = True
        triggers = [
            never_deleted(),
            refuse(
                "through_services",
                pgtrigger.Insert | pgtrigger.Update,
                "changes only through the services",
                when=unset(OPERATION_SETTING),
            ),
        ]

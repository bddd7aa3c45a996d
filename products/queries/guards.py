"""Holds the database's triggers and constraints against their definitions in the models.

Nothing here is a stored digest, so a new guard is covered by itself, on any version of PostgreSQL.
"""

import re
from collections.abc import Iterator
from typing import Any, NamedTuple

import pgtrigger
from django.apps import apps
from django.db import DataError, ProgrammingError, connection, models, transaction

from products.models.base import Sealed, Tracked

IGNORE_FUNCTION = "_pgtrigger_should_ignore"  # every trigger's function asks it first
FUNCTION_BODY = re.compile(r"AS \$\$(.*?)\$\$ LANGUAGE", re.DOTALL)
CONDITION = re.compile(r" WHEN (\(.*\)) EXECUTE FUNCTION ", re.DOTALL)
# The bits of pg_trigger.tgtype.
TYPE_BITS = {"ROW": 1, "BEFORE": 2, "INSERT": 4, "DELETE": 8, "UPDATE": 16, "TRUNCATE": 32}

TRIGGERS = """
    SELECT c.relname, t.tgname, t.tgenabled IN ('O', 'A'), t.tgtype, pg_get_triggerdef(t.oid),
           ARRAY(SELECT attname::text FROM pg_attribute WHERE attrelid = c.oid AND attnum = ANY(t.tgattr)),
           CASE WHEN p.proconfig IS NULL THEN p.prosrc ELSE '' END
    FROM pg_trigger t JOIN pg_class c ON c.oid = t.tgrelid JOIN pg_proc p ON p.oid = t.tgfoid
    WHERE NOT t.tgisinternal AND pg_table_is_visible(c.oid)
"""
CONSTRAINTS = """
    SELECT conrelid::regclass::text, conname::text, pg_get_expr(conbin, conrelid) FROM pg_constraint
    WHERE convalidated
    UNION ALL
    SELECT indrelid::regclass::text, relname::text, NULL FROM pg_index JOIN pg_class ON oid = indexrelid
    WHERE indisunique AND indisvalid
"""
# Either setting silences triggers in every new session, and leaves them looking whole.
SILENCING_SETTINGS = """
    SELECT setting FROM pg_db_role_setting, unnest(setconfig) setting
    WHERE (setdatabase = (SELECT oid FROM pg_database WHERE datname = current_database())
           OR setdatabase = 0 AND setrole IN (0, (SELECT oid FROM pg_roles WHERE rolname = session_user)))
      AND (setting ILIKE 'pgtrigger.ignore=%' OR setting ILIKE 'session_replication_role=replica')
"""


class Installed(NamedTuple):
    is_enabled: bool
    type: int
    definition: str
    columns: list[str]
    body: str


def rows(sql: str, params: Any = None) -> list[tuple[Any, ...]]:
    with connection.cursor() as cursor:
        cursor.execute(sql, params)
        return cursor.fetchall() if cursor.description else []


def guard_faults() -> Iterator[str]:
    yield from _trigger_faults()
    yield from _constraint_faults()
    for (setting,) in rows(SILENCING_SETTINGS):
        yield f"the guards have been switched off by the database's setting {setting}"


def _trigger_faults() -> Iterator[str]:
    installed = {(table, name): Installed(*facts) for table, name, *facts in rows(TRIGGERS)}
    guarded, ignore_body = set(), ""
    for model, trigger in pgtrigger.registered():
        table, sql = model._meta.db_table, trigger.compile(model).sql
        ignore_body, body = FUNCTION_BODY.findall(str(sql))
        guarded.add(table)
        found = installed.pop((table, trigger.get_pgid(model)), None)
        if not (found and found.is_enabled):
            yield f"{table}: the trigger {trigger.name} has been dropped or disabled"
        elif found.body.split() != body.split():
            yield f"{table}: the function of the trigger {trigger.name} has been replaced"
        elif not _fires_as_declared(table, found, sql.defaults | sql.kwargs):
            yield f"{table}: the trigger {trigger.name} no longer fires when it should"
    bodies = rows("SELECT prosrc, proconfig FROM pg_proc WHERE proname = %s", [IGNORE_FUNCTION])
    if not bodies or any(body.split() != ignore_body.split() or config for body, config in bodies):
        yield f"the function {IGNORE_FUNCTION}, which every guard calls, has been replaced"
    for (table, name), found in installed.items():
        if table in guarded and found.type & TYPE_BITS["BEFORE"]:
            yield f"{table}: the trigger {name} has been added, and could change what is written"


def _fires_as_declared(table: str, found: Installed, declared: dict[str, str]) -> bool:
    words = f"{declared['level']} {declared['when']} {declared['operation']}".split()
    condition = CONDITION.search(found.definition)
    return (
        found.type == sum(TYPE_BITS.get(word, 0) for word in set(words))
        and set(found.columns) == set(re.findall(r'"(\w+)"', declared["operation"]))
        and _mean_the_same(
            condition[1] if condition else "",
            declared["condition"].removeprefix("WHEN "),
            f'"{table}" AS old, "{table}" AS new',
        )
    )


def _constraint_faults() -> Iterator[str]:
    installed = {(table, name): check for table, name, check in rows(CONSTRAINTS)}
    editor = connection.schema_editor()
    for model in apps.get_models():
        table = model._meta.db_table
        for constraint in model._meta.constraints if issubclass(model, Sealed | Tracked) else ():
            if (table, constraint.name) not in installed:
                yield f"{table}: the constraint {constraint.name} has been dropped"
            elif isinstance(constraint, models.CheckConstraint):
                declared = str(constraint.constraint_sql(model, editor)).partition(" CHECK ")[2]
                if not _mean_the_same(installed[table, constraint.name] or "", declared, f'"{table}"'):
                    yield f"{table}: the constraint {constraint.name} has been changed"


def _mean_the_same(found: str, declared: str, tables: str) -> bool:
    """PostgreSQL prints a condition its own way, and otherwise after a restore, so it is to plan both."""
    if not (found and declared):
        return found == declared
    try:
        with transaction.atomic():
            one, other = (
                rows(f"EXPLAIN (VERBOSE, FORMAT JSON) SELECT {condition} FROM {tables}")[0][0][0]["Plan"]
                for condition in (found, declared)
            )
    except (DataError, ProgrammingError):  # a column that it names has been dropped or retyped
        return False
    return bool(one["Output"] == other["Output"])

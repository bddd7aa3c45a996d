"""A book is built through the services once, and after that its rows are copied in, which is far quicker."""

import copy
from functools import cache

from django.db import connection, transaction

# Django fills these as it migrates, and no test changes them.
KEPT = {"auth_permission", "django_content_type"}
GUARDS_OFF = "SET LOCAL session_replication_role = replica"
GUARDS_ON = "SET LOCAL session_replication_role = DEFAULT"


def emptying(tables):
    """The tables refuse TRUNCATE, and DELETE is quicker where they hold little."""
    return [GUARDS_OFF, *(f'DELETE FROM "{table}"' for table in tables if table not in KEPT)]


def built(build):
    """Leaves in the test's database what `build` writes, and returns what it returns."""
    result, rows = _snapshot(build)
    with transaction.atomic(), connection.cursor() as cursor:
        cursor.execute("; ".join(emptying(rows)))
        for table, data in rows.items():
            with cursor.copy(f'COPY "{table}" FROM STDIN') as writer:
                writer.write(data)
        cursor.execute(GUARDS_ON)
    return copy.deepcopy(result)


@cache
def _snapshot(build):
    """Sequences are not rolled back, so no later row is given one of these ids."""
    rows = {}
    with transaction.atomic(), connection.cursor() as cursor:
        result = build()
        for table in set(connection.introspection.django_table_names()) - KEPT:
            with cursor.copy(f'COPY "{table}" TO STDOUT') as reader:
                rows[table] = b"".join(reader)
        connection.check_constraints()
        transaction.set_rollback(True)
    return result, {table: data for table, data in rows.items() if data}

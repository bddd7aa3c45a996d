from contextlib import closing
from typing import Any

from django.db.backends.postgresql import base
from django.db.backends.utils import CursorWrapper

from config.database.sessions import pin_settings


class DatabaseWrapper(base.DatabaseWrapper):
    is_pooled = False

    def get_new_connection(self, conn_params: dict[str, Any]) -> Any:
        session = super().get_new_connection(conn_params)
        self.is_pooled = pin_settings(session)
        return session

    def chunked_cursor(self) -> CursorWrapper:
        """The cursor of `iterator()`. A pooler would lose one that is open outside a transaction."""
        if not self.get_autocommit() or not self.is_pooled:
            return super().chunked_cursor()
        aside = self.copy()
        aside.set_autocommit(False)
        return CursorWithOwnConnection(aside.chunked_cursor().cursor, aside)


class CursorWithOwnConnection(CursorWrapper):
    def close(self) -> None:
        with closing(self.db), self.db.wrap_database_errors:
            self.cursor.close()
            self.db.rollback()

"""Celery's queue in the product's own database."""

from typing import Any

from django.conf import settings
from kombu.transport import pgmq
from pgmq import PGMQueue
from psycopg_pool import ConnectionPool

from config.database.sessions import pin_settings

LOOK_UP_SECONDS = 0.1


class Transport(pgmq.Transport):
    def _create_pgmq_client(self) -> PGMQueue:
        """kombu's own keeps five parameters of an address, and prepares statements, which a pooler loses."""
        pool = ConnectionPool(
            settings.DATABASE_URL,
            kwargs={"prepare_threshold": None},
            configure=_configure,
            min_size=1,
            max_size=4,
            timeout=5,
            open=True,
        )
        return _Client(pool=pool, init_extension=False)

    def drain_events(self, connection: Any, timeout: float | None = None, **options: Any) -> None:
        """A worker acknowledges tasks only between two calls, and takes no new one until it has."""
        super().drain_events(connection, min(timeout or LOOK_UP_SECONDS, LOOK_UP_SECONDS))


class _Client(PGMQueue):
    def close(self) -> None:
        """The library leaves a pool open that it was given."""
        if self.pool:
            self.pool.close()
        super().close()


def _configure(session: Any) -> None:
    pin_settings(session)

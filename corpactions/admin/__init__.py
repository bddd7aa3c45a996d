"""Market supervision's pages: /admin/. Each module registers its lists with the site."""

from corpactions.admin import actions, book, feeds, ledger, members, outbox, people, tokens, uploads
from corpactions.screens.site import site

__all__ = [
    "actions",
    "book",
    "feeds",
    "ledger",
    "members",
    "outbox",
    "people",
    "site",
    "tokens",
    "uploads",
]

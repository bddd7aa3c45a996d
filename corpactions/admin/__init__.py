"""Market supervision's pages: /admin/. Each module registers its lists with the site."""

from corpactions.admin import actions, book, ledger, outbox, people, tokens, uploads
from corpactions.screens.site import site

__all__ = ["actions", "book", "ledger", "outbox", "people", "site", "tokens", "uploads"]

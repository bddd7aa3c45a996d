"""The names that release 1.0 offered here. New code imports them from `corpactions.validation`."""

from corpactions.validation.review import Review, review, review_book, review_revision, share_of

__all__ = ["Review", "review", "review_book", "review_revision", "share_of"]

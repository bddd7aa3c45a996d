"""The names that release 1.0 offered here. New code imports them from `corpactions.validation`."""

from corpactions.validation.reversals import reversible_adjustment, review_reversal

__all__ = ["reversible_adjustment", "review_reversal"]

import pgtrigger
from django.db import models

from products.models.base import guard, never_deleted

# Logins alone make no book, so a first user may be created before a replay.
HAS_A_BOOK = (
    "EXISTS (SELECT FROM products_auditlink "
    "WHERE seals - ARRAY['corpactions_loginstate', 'corpactions_userchange'] <> jsonb_build_object())"
)


class Rehearsal(models.Model):
    """Marks the database for good as a replay or a demo, whose clock may be simulated. It has one row."""

    id = models.SmallIntegerField(primary_key=True, default=1)
    is_demo = models.BooleanField(default=False)
    clock_at = models.DateTimeField(null=True, help_text="The simulated time. Empty: the real clock runs.")

    class Meta:
        constraints = [models.CheckConstraint(condition=models.Q(id=1), name="one_rehearsal")]
        triggers = [
            never_deleted(),
            guard("empty_book_only", pgtrigger.Insert, {"a real book cannot become a rehearsal": HAS_A_BOOK}),
        ]

    def __str__(self) -> str:
        return "Demo" if self.is_demo else "Rehearsal"

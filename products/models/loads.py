from django.conf import settings
from django.contrib.postgres.fields import ArrayField
from django.db import models

from products.models.base import Sealed, one_of
from products.vocabulary import LoadScope


class PositionLoad(Sealed):
    """Records that a file gave the positions of one date, and who loaded it.

    A snapshot stores only the holdings that changed, so this row is the proof that the others were up to
    date.
    """

    date = models.DateField()
    scope = models.CharField(max_length=8, choices=LoadScope.choices())
    name = models.TextField("file")
    rows = models.PositiveIntegerField()
    product_codes = ArrayField(models.TextField(), help_text="The products that the file names.")
    loaded_by = models.ForeignKey(settings.AUTH_USER_MODEL, models.PROTECT, related_name="+", db_index=False)
    loaded_at = models.DateTimeField()

    class Meta(Sealed.Meta):
        indexes = [models.Index(fields=["scope", "date"], name="position_load_by_scope")]
        constraints = [one_of("scope", LoadScope, "position_load_scope_known")]

    def __str__(self) -> str:
        return f"{self.get_scope_display()} positions of {self.date}"

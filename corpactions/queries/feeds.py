"""What a feed may deliver, and what each delivered last."""

from typing import NamedTuple

from django.contrib.auth.models import User

from corpactions.models import FeedToken, Upload, UploadState
from corpactions.models.feeds import NOTICES
from corpactions.queries.roles import Role, require
from products import files

KINDS = (*files.KINDS, NOTICES)
ONLY_ADDED_TO = ("products", "series", NOTICES)


class LastDelivery(NamedTuple):
    feed: str
    kind: str
    upload: Upload | None

    @property
    def kind_in_words(self) -> str:
        return self.kind.replace("_", " ")


def require_supervision_or_feed(user: User, kind: str) -> None:
    if not FeedToken.objects.valid().filter(account=user, kinds__contains=[kind]).exists():
        require(user, Role.SUPERVISION)


def is_superseded(upload: Upload) -> bool:
    """Whether a later upload, by anyone, may have replaced what this one loaded."""
    taken = (UploadState.LOADING, UploadState.LOADED)
    if upload.kind in ONLY_ADDED_TO or upload.state not in taken:
        return False
    return Upload.objects.filter(kind=upload.kind, pk__gt=upload.pk, state__in=taken).exists()


def last_deliveries() -> list[LastDelivery]:
    """For each kind of each feed that has a valid token. A dry run is no delivery."""
    tokens = FeedToken.objects.valid().values_list("name", "kinds")
    if not (expected := sorted({(name, kind) for name, kinds in tokens for kind in kinds})):
        return []
    delivered = Upload.objects.filter(feed_token__isnull=False, is_dry_run=False).select_related("feed_token")
    latest = delivered.order_by("feed_token__name", "kind", "-id").distinct("feed_token__name", "kind")
    found = {(upload.feed_token and upload.feed_token.name, upload.kind): upload for upload in latest}
    return [LastDelivery(name, kind, found.get((name, kind))) for name, kind in expected]

from typing import Any

from rest_framework.negotiation import DefaultContentNegotiation

from products.errors import Refusal


class Negotiation(DefaultContentNegotiation):
    """An unknown `?format=` is a bad parameter, where DRF would answer 404."""

    def filter_renderers(self, renderers: Any, format: str) -> Any:
        if not (matching := [renderer for renderer in renderers if renderer.format == format]):
            known = ", ".join(renderer.format for renderer in renderers)
            raise Refusal(f"{format[:40]!r} is not one of {known}", field="format")
        return matching

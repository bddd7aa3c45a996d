"""The share that an action is to be captured for, and the products to choose from."""

from django.db.models import Q

from corpactions.queries.coverage import basket_products, joiners
from corpactions.queries.shares import coming_successors, traded_products
from products.models import Underlying

MAX_RESULTS = 20


def search_shares(words: str) -> list[Underlying]:
    """Finds shares by a part of the name, the start of the ISIN, or a product's code."""
    if not (words := " ".join(words.split())):
        return []
    fits = (
        Q(name__icontains=words)
        | Q(isin__istartswith=words.replace(" ", ""))
        | Q(products__code__iexact=words)
    )
    return list(
        Underlying.objects.filter(fits).distinct().order_by("name").prefetch_related("products")[:MAX_RESULTS]
    )


def product_choices(share: Underlying) -> dict[str, str]:
    """By code, a few words on each product that depends on the share or is about to."""
    coming = dict.fromkeys([*coming_successors(share), *joiners(share, None)], "still to come")
    on_baskets = {product.code: "on a basket" for product in basket_products(share.pk)}
    traded = {product.code: product.type.replace("_", " ") for product in traded_products(share)}
    return dict(sorted((coming | on_baskets | traded).items()))

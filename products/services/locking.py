"""The one lock of the book. Whoever changes a share's contracts, holdings, prices or actions holds it."""

from collections.abc import Collection

from products.models import Product, Underlying


def lock_shares(
    underlying_ids: Collection[int] = (), *, product_codes: Collection[str] = (), wait: bool = True
) -> bool:
    """Locks these underlyings, and those of these products, until the commit.

    With `wait` off, it returns False where someone else is at work.
    """
    held: set[int] = set()
    # A merger can move a product to another share while we wait, so look again once the lock is ours.
    while True:
        of_products = Product.objects.filter(code__in=product_codes).values_list("underlying", flat=True)
        if not (wanted := {*underlying_ids, *of_products} - held):
            return True
        shares = Underlying.objects.filter(pk__in=wanted).order_by("pk")
        got = shares.select_for_update(no_key=True, skip_locked=not wait).values_list("pk", flat=True)
        if len(got) < len(wanted) and not wait:
            return False
        held |= wanted

"""For SQL that is written by hand: what `Position.objects.on(day)` is for the ORM."""


def held_on(day: str, position: str = "products_position") -> str:
    """The condition that this row of positions is the holding after that day's close. Both are SQL."""
    return f"{position}.date <= {day} AND ({position}.until_date IS NULL OR {position}.until_date > {day})"

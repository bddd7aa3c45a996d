"""For SQL that is written by hand: what `Position.objects.on(day)` is for the ORM. All arguments are SQL."""


def held_on(day: str, position: str = "products_position") -> str:
    """The condition that this row of positions is the holding after that day's close."""
    return f"{position}.date <= {day} AND {lasts_beyond(day, position)}"


def lasts_beyond(day: str, position: str = "products_position") -> str:
    """The same, or a later holding. The index `position_by_end` answers it, however old the book is."""
    return f"coalesce({position}.until_date, 'infinity') > {day}"


def positions_in(series_ids: str, condition: str) -> str:
    """A subquery for the positions in the series that a query selects.

    They are fetched series by series, whatever the planner thinks, so the rest of the book costs nothing.
    The inner OFFSET keeps the loop, and the outer one keeps other joins out of it.
    """
    return f"""(
        SELECT found.* FROM ({series_ids}) wanted (id), LATERAL (
            SELECT * FROM products_position WHERE series_id = wanted.id AND {condition} OFFSET 0
        ) found OFFSET 0
    )"""

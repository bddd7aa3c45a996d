from icalendar import Calendar


def test_a_calendar_without_ex_dates_still_has_a_component(db, client):
    """RFC 5545 demands one (3.6), and of a time zone its name and one whole observance (3.6.5)."""
    [zone] = Calendar.from_ical(client.get("/circulars/ex-dates.ics").content).subcomponents

    assert (zone.name, zone["tzid"]) == ("VTIMEZONE", "UTC")
    assert {"DTSTART", "TZOFFSETFROM", "TZOFFSETTO"} <= set(zone.subcomponents[0])

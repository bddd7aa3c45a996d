"""The adjustment calculation. Pure and exact: no Django, no clock, and floats only in `valuation`.

Read `events` (what a company does), then `series` (what that does to one series), then `plan` (to a book).

R is the adjustment factor: strikes and prices are multiplied by it, and contract sizes divided. S is the
share's closing price on the last cum day, the last day on which it trades with the entitlement.
"""

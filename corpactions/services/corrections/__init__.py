"""Corrections of an action that has run. A correction adds ledger rows and overwrites none.

It is a revision of the action, so it is submitted, signed twice and published like any other. `proposing` and
`late_files` write it, and `carrying_out` runs it. The work on the book is in `restating` (new positions or
prices), `redoing` (new strikes and sizes) and `revaluing` (new fair values).
"""

"""Putting right what has been carried out. A correction adds rows and overwrites none.

It is a revision of an action, so it is submitted, signed twice and published like any other. `proposing`
writes it, `carrying_out` runs it, and `restating` and `redoing` do the work on the book.
"""

"""Every write to the book."""

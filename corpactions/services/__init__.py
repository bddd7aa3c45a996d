"""Every write to an action, and through an action to the book."""

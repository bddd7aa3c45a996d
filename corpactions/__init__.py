"""What changes the book: corporate actions, from notice to ledger."""

"""MT564 and seev.031: two syntaxes, parsed into one structure and read by one set of rules."""

"""Walks a book through its days with a simulated clock: `replay` and `demo`."""

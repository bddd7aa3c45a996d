"""Rules that need the book to judge by. They read and refuse, and never write."""

"""The book: underlyings, products, series, members, positions, prices and orders."""

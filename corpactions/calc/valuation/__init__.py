"""The pricing model that proposes fair values. Floats stay inside this package."""

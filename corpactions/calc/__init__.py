"""The adjustment calculation. Pure and exact: no Django, no clock, no floats."""

"""What the exchange publishes, as plain data. Pure: no Django and no clock."""

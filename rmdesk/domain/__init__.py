"""The plant, its calendar, orders and what a lot takes, as frozen values."""

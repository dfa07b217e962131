"""The order card: one answer, and the figures behind it."""

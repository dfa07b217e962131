"""Quoting: an inquiry is typed, answered as it is typed, and saved."""

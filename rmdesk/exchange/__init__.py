"""Reads the files that users have, and writes the results."""

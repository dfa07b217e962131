"""Brings a user's file into a project: orders, a history, or tables of the plant."""

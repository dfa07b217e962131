"""The use cases: import, decide, quote and export."""

"""The shop as it really runs: times vary, machines fail, and lots queue."""

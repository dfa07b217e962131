"""Test beds, replays and reports, on the same planning code that the desk uses."""

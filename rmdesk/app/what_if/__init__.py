"""Changes to the plant, tried on a copy of the project."""

"""Tables, charts and panels that know nothing of the project."""

"""A project's own past, played again under other policies."""

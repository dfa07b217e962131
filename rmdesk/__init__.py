"""Order acceptance, due dates and releases for a make-to-order plant."""

"""Plants with streams of orders, as the dissertation describes them, and generated job shops."""

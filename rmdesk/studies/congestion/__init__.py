"""Chapter 4's experiments: its three methods and `dynamic`, on shops with queues."""

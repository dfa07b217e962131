"""Questions and messages. None blocks: each is opened, and calls back."""

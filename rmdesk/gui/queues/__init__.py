"""What simulating the shop shows: its queues, and the chances of its promises."""

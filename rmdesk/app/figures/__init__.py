"""What follows from a snapshot, for the pages and the commands to show."""

"""The morning's update."""

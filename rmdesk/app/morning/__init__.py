"""The morning's update. `updating` is its way in, and `course` has its steps."""

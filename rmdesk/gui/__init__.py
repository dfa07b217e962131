"""The window. It shows snapshots, and hands all work on the project to one worker thread."""

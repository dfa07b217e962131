"""The use cases: all that the window, the commands and a script can do with a project."""

"""The steps of build.py. They run in its environment, where rmdesk is installed from its wheel."""

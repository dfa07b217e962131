"""What stands around the pages: the window, its menus and bars, and the welcome page."""

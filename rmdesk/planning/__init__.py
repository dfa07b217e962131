"""Prices, quotes and releases, as pure steps from one state to the next. No files and no Qt."""

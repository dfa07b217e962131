"""The manual behind F1: the pages of docs/, shown in a window of their own."""

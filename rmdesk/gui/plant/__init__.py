"""The Plant page: editors for every table of the plant."""

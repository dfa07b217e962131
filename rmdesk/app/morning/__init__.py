"""The parts of the morning's update. `rmdesk.app.updating` puts them together."""

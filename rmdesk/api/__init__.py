"""What scripts touch. They get its names from `rmdesk` itself."""

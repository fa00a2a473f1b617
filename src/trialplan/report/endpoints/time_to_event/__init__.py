"""What is said of a time to an event."""

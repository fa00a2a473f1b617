"""What is said of a count of recurring events."""

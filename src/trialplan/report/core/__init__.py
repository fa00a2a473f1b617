"""What is said of every comparative design."""

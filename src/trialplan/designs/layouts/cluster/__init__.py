"""A trial that randomizes clusters, and measures each of their members once."""

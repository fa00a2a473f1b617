"""A time to an event, which is sized by its events and its calendar."""

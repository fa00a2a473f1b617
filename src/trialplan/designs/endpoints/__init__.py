"""The model of each kind of endpoint: its test's power, from what an analysis has."""

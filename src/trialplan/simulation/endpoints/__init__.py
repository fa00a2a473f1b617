"""Drawing and testing each kind of outcome."""

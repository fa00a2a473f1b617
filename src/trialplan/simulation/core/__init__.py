"""How a simulated comparative trial is conducted, whatever its endpoint."""

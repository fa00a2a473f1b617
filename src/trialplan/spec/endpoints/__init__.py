"""The keys of a two-arm trial, a file for each kind of endpoint."""

"""What is said of a cluster-randomized trial."""

"""The keys of trials that do not randomize patients one by one to parallel arms."""

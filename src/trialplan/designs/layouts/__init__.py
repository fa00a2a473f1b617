"""Trials that do not randomize patients one by one to parallel arms."""

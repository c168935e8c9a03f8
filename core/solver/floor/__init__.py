"""A line with any mix of rules in whole numbers, and a local search for it."""

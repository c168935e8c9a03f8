"""The table of tasks, and what goes with it."""

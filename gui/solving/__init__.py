"""Asking the question, and running the solver beside the window."""

"""Holds the tabs of the results."""

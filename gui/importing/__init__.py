"""Holds the parts of the import preview."""

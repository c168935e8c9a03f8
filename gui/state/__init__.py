"""Holds the window's state: the document and its undo history."""

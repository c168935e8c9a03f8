"""Holds the grid of text cells, and tells what a single cell looks like."""

"""Holds the plain values, and the readers of cells, that the rules and the model are built on."""

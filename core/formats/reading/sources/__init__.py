"""Turns the bytes of each file format into sheets of text cells."""

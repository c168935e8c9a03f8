"""Decides what each column holds."""

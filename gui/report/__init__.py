"""Lays out and prints the report."""

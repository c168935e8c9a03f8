"""Reads the task times, with their unit and their decimal mark."""

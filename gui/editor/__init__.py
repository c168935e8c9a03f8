"""Holds the table of tasks, and the commands that edit it."""

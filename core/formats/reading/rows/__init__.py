"""Decides which rows are tasks."""

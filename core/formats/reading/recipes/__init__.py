"""Applies the ranges of a recipe to a sheet, and finds them again in a changed one."""

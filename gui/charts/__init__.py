"""Draws the charts, for the screen and for paper."""

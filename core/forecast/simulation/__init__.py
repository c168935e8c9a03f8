"""Simulates a line with buffers, or a conveyor, under varying times."""

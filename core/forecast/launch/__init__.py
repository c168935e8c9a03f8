"""Finds the order in which to launch the models of a mix on a conveyor."""

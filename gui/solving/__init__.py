"""Lets the user set the goal and the options, and runs the solver in the background."""

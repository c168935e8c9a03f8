"""Provides the parts of the window that do not depend on a line."""

"""Lays out, draws and edits the precedence diagram."""

"""Checks a finished reading, and the answers to its questions."""

"""Reads the precedence links from lists, pairs and matrices."""

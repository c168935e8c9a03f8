"""Manages the kept scenarios, and shows the page that compares them."""

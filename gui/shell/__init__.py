"""Puts the other parts together into the application, its main window and its menus."""

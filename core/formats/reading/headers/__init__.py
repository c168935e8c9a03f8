"""Finds the sheet, its header and its body, and tells what each header says."""

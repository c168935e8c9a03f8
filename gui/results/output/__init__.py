"""The page of the output to expect: its settings, its charts and its tables."""

"""The answer: figures, verdict, station table, and what can be done with a balance."""

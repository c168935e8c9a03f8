"""The team's tab: who is here, and what each can do."""

"""Models a line, its balances, and what the solver finds and proves about them."""

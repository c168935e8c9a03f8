"""Shows the answer: its figures, its verdict and its stations, which can be changed by hand."""

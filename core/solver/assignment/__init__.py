"""What the methods share whose state is an assignment: an array with each task's station."""

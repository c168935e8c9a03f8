"""OR-Tools' CP-SAT, which decides trials on a line with any rules, in a child process."""

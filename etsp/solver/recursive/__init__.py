"""Algorithm 1 of the paper: subproblems and their recursion."""

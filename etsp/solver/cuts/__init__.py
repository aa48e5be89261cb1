"""Finding inequalities that the solution of the LP violates."""

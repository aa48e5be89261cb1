"""What a `Solver` carries from one problem to the next."""

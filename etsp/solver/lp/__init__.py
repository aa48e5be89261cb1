"""The linear programming solvers, behind one narrow interface."""

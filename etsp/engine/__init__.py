"""The default method: bound, thin, tabulate, branch. Private."""

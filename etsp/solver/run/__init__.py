"""One solve, whichever method runs it: its options, best tour and bound."""

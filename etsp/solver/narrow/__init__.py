"""Dynamic programs whose cost follows the width of the input, whatever the gap of its LP."""

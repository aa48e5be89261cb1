"""Large inputs: work on regions apart, and joining what they found."""

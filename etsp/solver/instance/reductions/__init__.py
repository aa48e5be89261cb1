"""The steps from any question to a closed tour on symmetric distances, and back."""

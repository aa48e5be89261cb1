"""The implementation of etsp.theory."""

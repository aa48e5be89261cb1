"""One module for each file format. Private; the entrance is etsp.read."""

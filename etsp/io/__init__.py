"""Reading and writing files. Private; the entrance is etsp.read."""

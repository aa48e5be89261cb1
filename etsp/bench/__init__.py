"""Generated instances, and timing solvers on instances. Private; see `etsp bench`."""

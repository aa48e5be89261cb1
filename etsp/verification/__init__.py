"""`verify`, which hands a problem and a file to etsp/checker, and the verdict that it returns."""

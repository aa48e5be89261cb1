"""One module for each format that announces itself."""

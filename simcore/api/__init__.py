"""The public functions: typed signatures and their docstrings. `workflows` does the work."""

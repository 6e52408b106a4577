"""Judge formulas against references: by limits on their errors, and by what has moved since a baseline."""

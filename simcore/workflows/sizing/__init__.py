"""Find the lightest walls that pass the design checks."""

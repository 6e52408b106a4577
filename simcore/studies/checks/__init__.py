"""The design checks."""

"""The tables that describe what acts on the structure."""

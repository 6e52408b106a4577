"""Closed forms for earthquakes."""

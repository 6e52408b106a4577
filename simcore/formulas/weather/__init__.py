"""Closed forms for storms and seas."""

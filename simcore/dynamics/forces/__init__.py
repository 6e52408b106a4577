"""The loads that act in the time loop."""

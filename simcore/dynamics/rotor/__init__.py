"""The controlled rotor as a force in the time loop."""

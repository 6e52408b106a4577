"""Vector lanes, kernel compilation and linear oscillators: what the physics packages share."""

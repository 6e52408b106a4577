"""A rotor that turns under its controller: its wind, the loads on its blades, and its steady states."""

"""Special solvers. Each declares what it supports, and the time loop takes the rest."""

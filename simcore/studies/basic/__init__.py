"""Studies that have no formulas to compare."""

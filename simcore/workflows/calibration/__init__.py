"""Fit the coefficients of formulas to references: one mechanism, and the built-in calibrations that use it."""

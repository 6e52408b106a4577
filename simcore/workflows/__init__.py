"""What runs studies: one case from the arguments of a call, or many in a sweep, a check or a calibration."""

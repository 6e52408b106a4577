"""From a case to an ensemble: the model, its conditions, the driver, and the peaks."""

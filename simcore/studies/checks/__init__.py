"""The design checks. A new one is a module, its keys, its line here and its name in `CheckName`."""

from simcore.studies.checks import fatigue, footing, frequency, pedestal, tube

CHECKS = (tube.YIELD, tube.BUCKLING, frequency.FREQUENCY, *footing.CHECKS, pedestal.PEDESTAL, fatigue.FATIGUE)

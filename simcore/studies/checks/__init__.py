"""The design checks. A new one is a module, its keys, its line here and its name in `CheckName`."""

from simcore.studies.checks import fatigue, flange, footing, frequency, pedestal, tube, vortex
from simcore.studies.checks.foundation import bearing, liquefaction, pile, reinforcement

CHECKS = (
    tube.YIELD,
    tube.BUCKLING,
    flange.FLANGE,
    frequency.FREQUENCY,
    *footing.CHECKS,
    *bearing.CHECKS,
    pedestal.PEDESTAL,
    reinforcement.REINFORCEMENT,
    *pile.CHECKS,
    liquefaction.LIQUEFACTION,
    fatigue.FATIGUE,
    flange.BOLT_FATIGUE,
    vortex.VORTEX_SHEDDING,
)

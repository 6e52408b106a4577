"""Public names of case classes whose own names are taken."""

from simcore.case.loads.combination import Curve

EffectCurve = Curve  # `simcore.Curve` is a soil's

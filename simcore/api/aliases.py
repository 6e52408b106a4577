"""Public names of case classes whose own names are taken."""

from simcore.case.combination import Curve

EffectCurve = Curve  # `simcore.Curve` is a soil's

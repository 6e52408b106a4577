"""The kinds of load. One that is listed here acts in every study and load case in which it `acts_in` the case."""

from simcore.lazy import Lazy

# The first that has a `pace` sets it. Each is imported only if the case has the table that it names.
LOADS: list[tuple[str, Lazy]] = [
    ("sea", Lazy("simcore.simulation.loads.sea:SeaSource")),
    ("wind", Lazy("simcore.simulation.loads.storm:StormSource")),
    ("operation", Lazy("simcore.simulation.loads.rotor:RotorSource")),
    ("forces", Lazy("simcore.simulation.loads.forces:ForceSource")),
]

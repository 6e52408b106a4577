"""A named result to judge formulas by, and the families of them that `calibrate` and `check` know by name."""

import math
from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from itertools import product
from pathlib import Path
from typing import Any

from simcore.case.model import Case
from simcore.io.cases import load_case
from simcore.results.model import Quantity, Result, Table
from simcore.studies.pedestal.published import published_pedestals

_JAPAN = {"spectrum": "japan", "soil_type": 1}
_EUROCODE = {"spectrum": "eurocode8", "ground_type": "C", "ground_acceleration": 3.0}
# A spectrum, and the factor on the default envelope's times.
_SHAKINGS = {
    "japan": (_JAPAN, 1.0),
    "eurocode": (_EUROCODE, 1.5),
    "japan-short": (_JAPAN, 0.5),
    "eurocode-short": (_EUROCODE, 0.6),
}
_ENVELOPES = {  # rise, hold, decay and duration
    "box": (2.0, 40.0, 0.0, 40.0),
    "steep": (4.0, 26.0, 0.2, 50.0),
    "cut": (3.0, 22.0, 0.05, 40.0),
    "slow-rise": (30.0, 45.0, 0.1, 70.0),
    "long-tail": (2.0, 8.0, 0.018, 100.0),
    "exponential": (3.0, 3.0, 0.02, 120.0),
}
_DAMPING_RATIOS = (0.001, 0.003, 0.01, 0.04, 0.1)

# Assumed, as typical of the storm paper's range of 100 to 2000 kW with hubs of 24 to 76.5 m; it gives no dimensions.
# kW: hub height, rotor radius, rotor and nacelle mass, tower diameters, tower walls, first damping ratio
_MACHINES = {
    100: (24.0, 10.0, 6500.0, [1.6, 1.0], [0.010, 0.006], 0.008),
    400: (36.0, 15.5, 20000.0, [2.4, 1.5], [0.014, 0.010], 0.008),
    1000: (60.0, 29.0, 60000.0, [3.5, 2.1], [0.022, 0.012], 0.005),
    2000: (76.5, 40.0, 112000.0, [4.3, 2.4], [0.035, 0.013], 0.005),
}


@dataclass(frozen=True, eq=False)
class Reference:
    name: str
    result: Result
    origin: str = "stored"  # or simulated, or published
    file: Path | None = None

    @property
    def case(self) -> Case:
        return self.result.case


@dataclass(frozen=True)
class Gap:
    """A case that was asked for and gives no reference."""

    name: str
    reason: str


@dataclass(frozen=True, eq=False)
class Pending:
    """A case that has yet to be simulated."""

    name: str
    case: Case
    study: str | None = None


Source = Reference | Pending | Gap


def printable(name: str) -> str:
    """A name without the control characters that plots and XML cannot hold."""
    return "".join(character if character.isprintable() else " " for character in name)


def sample_count(result: Result) -> int:
    if "sa" in result.arrays:
        return len(result.arrays["sa"].values)
    return max((quantity.values.size for quantity in result.reference.values()), default=0)


def references_table(references: list[Reference]) -> Table:
    results = [reference.result for reference in references]
    return Table(
        "References",
        {
            "reference": [reference.name for reference in references],
            "study": [result.study for result in results],
            "origin": [reference.origin for reference in references],
            "samples": [sample_count(result) for result in results],
            "seed": [result.seed for result in results],
            "simcore": [result.versions.get("simcore", "") for result in results],
            "warnings": [" ".join(result.warnings) for result in results],
        },
    )


def _storm_family(changes: Mapping[str, Any]) -> Iterator[Source]:
    for control in ("stall", "pitch"):
        for power, (hub, radius, mass, diameter, thickness, damping) in _MACHINES.items():
            size = radius / 15.5
            machine = {
                "turbine.control": control,
                "turbine.mass": mass,
                "turbine.nacelle": {"area": 4.0 * size**1.4, "side_area": 10.0 * size**1.4, "drag": 1.2},
                "turbine.rotor.radius": [0.1 * radius, radius],
                "turbine.rotor.chord": [1.5 * size, 0.5 * size],
                "tower": {"elevation": [0.0, hub], "diameter": diameter, "thickness": thickness, "drag": 0.6},
                "damping.ratios": [damping, 0.025],
                "wind.samples": 100,
            }
            for terrain in ("I", "II", "III", "IV"):
                name = f"{control}-{power}kw-{terrain}"
                keys = {"name": name, **machine, "wind.terrain": terrain, **changes}
                yield Pending(name, load_case("stall-400kw", keys), "wind")


def _vibration_family(changes: Mapping[str, Any]) -> Iterator[Source]:
    """Single masses on light columns, and the bundled turbines. Each shaking has its own periods and its own waves."""
    for number, (shaking, (spectrum, stretch)) in enumerate(_SHAKINGS.items()):
        envelope = {"rise": 5 * stretch, "hold": 35 * stretch, "decay": 0.027 / stretch, "duration": 120 * stretch}
        periods = _periods(number)
        masses = {f"{t:g}s-{z:g}": ("onshore-2mw", _single_mass(t, z)) for t in periods for z in _DAMPING_RATIOS}
        turbines: dict[str, tuple[str, dict[str, Any]]] = {
            model: (model, {}) for model in ("onshore-500kw", "onshore-2mw", "nrel-5mw", "iea-15mw")
        }
        for index, (title, (model, keys)) in enumerate((masses | turbines).items()):
            ways = {"direction": "both"} if (index + number) % 3 == 0 else {}
            earthquake = spectrum | {"envelope": envelope, "waves": 300} | ways
            name = f"{title}-{shaking}"
            keys = keys | {"name": name, "seed": 21 + number, "earthquake": earthquake}
            yield Pending(name, load_case(model, keys | dict(changes)), "seismic")
    yield from _on_other_envelopes(changes)


def _on_other_envelopes(changes: Mapping[str, Any]) -> Iterator[Source]:
    for number, (shape, times) in enumerate(_ENVELOPES.items()):
        envelope = dict(zip(("rise", "hold", "decay", "duration"), times, strict=True))
        earthquake = (_JAPAN, _EUROCODE)[number % 2] | {"envelope": envelope, "waves": 200}
        for period, damping in product(_periods(number), (0.002, 0.01)):
            name = f"{period:g}s-{damping:g}-{shape}"
            keys = _single_mass(period, damping) | {"name": name, "seed": 31 + number, "earthquake": earthquake}
            yield Pending(name, load_case("onshore-2mw", keys | dict(changes)), "seismic")


def _periods(number: int) -> list[float]:
    return [float(f"{0.2 * 1.95 ** (step + number % 4 / 4):.2g}") for step in range(6)]


def _single_mass(period: float, damping: float) -> dict[str, Any]:
    mass, height = 1e5, 40.0
    stiffness = mass * (2 * math.pi / period) ** 2 * height**3 / 3
    column = {"elevation": [0.0, height], "mass_per_length": [1.0] * 2, "bending_stiffness": [stiffness] * 2}
    return {
        "turbine": {"mass": mass},
        "tower": column | {"element": "euler", "elements": 2},
        "damping.ratios": [damping, 0.3],
        "foundation": {"type": "fixed"},
    }


def _nagao_cases(changes: Mapping[str, Any]) -> Iterator[Source]:
    """Nagao's Table 2, at his three correlations."""
    for ratio, wave, wind in (("3:1", 104.03, 0.16), ("1:1", 69.35, 0.32), ("1:3", 34.68, 0.48)):
        for correlation in (0.724, 0.4, 0.1):
            name = f"{ratio} at {correlation}"
            keys = {"name": name, "combination.correlation": correlation}
            keys |= {"combination.wave.coefficient": wave, "combination.wind.coefficient": wind}
            yield Pending(name, load_case("genkai-sea", {**keys, **changes}), "combine")


def _published_pedestals(changes: Mapping[str, Any]) -> Iterator[Source]:
    for number, (case, moment) in enumerate(published_pedestals(), 1):
        result = Result("pedestal", case, {"moment_capacity": Quantity.single(moment, "N·m")}, versions={})
        yield Reference(f"case {number}", result, "published")


# Each takes the user's changes to its cases.
FAMILIES = {
    "storm-family": _storm_family,
    "vibration-family": _vibration_family,
    "nagao-cases": _nagao_cases,
    "published-pedestals": _published_pedestals,
}

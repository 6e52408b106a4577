"""A named result to judge formulas by, and the families of them that `calibrate` and `check` know by name."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from simcore.case.model import Case
from simcore.io.cases import load_case
from simcore.results.model import Quantity, Result, Table
from simcore.studies.pedestal.published import published_pedestals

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
FAMILIES = {"storm-family": _storm_family, "nagao-cases": _nagao_cases, "published-pedestals": _published_pedestals}

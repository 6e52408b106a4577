"""The formulas and the generic blade on turbines with flexible blades. `python -m verification.rotor` prints the
tables of docs/formula-errors.md."""

from typing import Any

import simcore
from verification.settings import Settings

# Each turbine's rated state, and the four figures of its blade.
TURBINES: dict[str, tuple[dict[str, float], dict[str, float]]] = {
    "nrel-5mw": (
        {"wind_speed": 11.4, "rpm": 12.1},
        {"length": 61.5, "mass": 17_600.0, "flap_frequency": 0.68, "edge_frequency": 1.085},
    ),
    "iea-15mw": (
        {"wind_speed": 10.59, "rpm": 7.56},
        {"length": 117.0, "mass": 68_500.0, "flap_frequency": 0.54, "edge_frequency": 0.73},
    ),
}
FLEXIBLE = {"turbine.rotor.flexible": True}
QUANTITIES = ("base_moment", "base_shear", "top_displacement", "blade_root_moment")
_INERTIAS = ("rotary_inertia", "roll_inertia", "yaw_inertia", "roll_yaw_inertia")


def first_frequencies(settings: Settings, name: str, blade: dict[str, float] | None) -> list[float]:
    """Fore-aft in Hz: with a point mass on the tower top, with the rigid rotor, and with feathered flexible blades."""
    common = {"earthquake.direction": "fore-aft", "tower.element": "euler", "turbine.rotor.pitch_degrees": 90.0}
    point = {f"turbine.{key}": None for key in (*_INERTIAS, "hub_height", "mass_height", "eccentricity")}
    flexible = FLEXIBLE | ({"turbine.rotor.blade": blade} if blade else {})
    # A blade 400 times too stiff gives the rigid rotor of a case that states no inertia.
    stiff = blade and {key: value * (20 if "frequency" in key else 1) for key, value in blade.items()}
    rigid = FLEXIBLE | {"turbine.rotor.blade": stiff} if stiff else {}
    cases = (settings.case(name, common | changes) for changes in (point, rigid, flexible))
    return [float(settings.run("modes", case).summary["frequencies"][0]) for case in cases]


def _row(*labels: str, errors: dict[str, float]) -> None:
    print(f"| {' | '.join([*labels, *(f'{errors[n]:+.0%}' if n in errors else '' for n in QUANTITIES)])} |", flush=True)


def _formula_rows(label: str, result: Any, names: tuple[str, ...]) -> None:
    for name in names:
        _row(label, f"`{name}`", errors={quantity: e.error for quantity, e in result.formulas[name].items()})


def main() -> None:
    print(f"| Case | Against the flexible reference | {' | '.join(QUANTITIES)} |")
    for name, (operation, blade) in TURBINES.items():
        for direction in ("fore-aft", "side-to-side"):
            case, label = simcore.load_case(name, {"earthquake.direction": direction}), f"{name}, {direction}"
            reference = simcore.seismic(case.replace(FLEXIBLE))
            _formula_rows(label, reference, ("rsm-eurocode", "rsm-median", "rsm-design", "rsm-refit"))
            for model, changes in (("rigid rotor", {}), ("generic blade", FLEXIBLE | {"turbine.rotor.blade": blade})):
                peaks = simcore.seismic(case.replace(changes)).reference
                _row(
                    label,
                    model,
                    errors={n: peaks[n].value / reference.reference[n].value - 1 for n in QUANTITIES if n in peaks},
                )
        running = simcore.seismic(simcore.load_case(name, FLEXIBLE | {"operation": operation}))
        _formula_rows(f"{name}, running", running, ("sum", "srss", "reduced-sum"))


if __name__ == "__main__":
    main()

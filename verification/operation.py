"""The controlled rotor against OpenFAST's runs in ../shared/operation, and the errors of its formula and of the generic
airfoil. `python -m verification.operation [ROSCO's libdiscon.so DISCON.IN]` prints the tables of docs/operation.md."""

import json
import sys
from functools import cache
from pathlib import Path
from typing import Any

import numpy as np

import simcore
from simcore.dynamics.rainflow import equivalent_range

# By name: its place among the reference's cases.
SAME_WIND = {
    "8 m/s": 0, "12 m/s": 1, "18 m/s": 2, "15 MW, 11 m/s": 3, "gust at 13.4 m/s": 6, "stop at 11.4 m/s": 7,
    "earthquake and stop": 8,
}  # fmt: skip
TOLERANCES = {"fore-aft peak": 0.05, "fore-aft DEL": 0.07, "side peak": 0.15, "side DEL": 0.2, "power": 0.03}
# Our quantities, and OpenFAST's channel and statistic.
_ENSEMBLE = {
    "base_moment_mean": ("base_moment_fore_aft", "mean"),
    "base_moment_std": ("base_moment_fore_aft", "std"),
    "base_moment_fore_aft": ("base_moment_fore_aft", "max"),
    "base_moment_del": ("base_moment_fore_aft", "del"),
    "base_moment_side_to_side": ("base_moment_side", "max"),
    "base_moment_side_to_side_del": ("base_moment_side", "del"),
    "power": ("electrical_power", "mean"),
}
_FORMULA = ("base_moment_mean", "base_moment_std", "base_moment_fore_aft", "base_moment_del", "power")
_BUNDLED = {"nrel5mw": "nrel-5mw", "iea15mw_on_land": "iea-15mw"}


class Runs:
    """OpenFAST's runs, and ours of the same cases. Errors are fractions of OpenFAST's values."""

    def __init__(self, shared: Path) -> None:
        self.shared, self.expected = shared, json.loads((shared / "operation" / "expected-operation.json").read_text())
        self.turbine = cache(self._turbine)

    def _turbine(self, name: str) -> simcore.Case:
        given, changes = self.expected["turbines"][name], dict[str, Any]()
        if name != "nrel5mw":
            changes = {"turbine.file": str(self.shared / "turbines" / "iea15mw_rotor" / "main.fst")}
            changes |= {"turbine.rotor.rpm_range": [5.0, 7.56], "tower.torsional_stiffness": 1e15, "tower.drag": 0.6}
            controller = {"rated_power": 15e6, "efficiency": given["generator_efficiency"], "pitch_rate_degrees": 2.0}
            changes["turbine.controller"] = controller | {"constants": given["controller"] | {"gearbox_ratio": 1.0}}
        changes["operation"] = {"wind_speed": 12.0, "turbulence": "B", "shear_exponent": 0.2}
        return simcore.load_case(self.shared / "cases" / "operate-5mw-turbulence.toml", changes)

    def case(self, given: dict[str, Any], lags: bool) -> simcore.Case:
        wind, start, lead_in = given["wind"], given["start"], given["statistics_from"]
        operation = {"wind_speed": wind["hub_speed"], "lead_in": lead_in, "duration": given["duration"] - lead_in}
        operation |= {
            "rpm": start["rpm"],
            "pitch_degrees": start["pitch"],
            "azimuth_degrees": 0.0,
            "dynamic_inflow": lags,
        }
        if "file" in wind:
            operation["wind_file"] = self.shared / "operation" / wind["file"]
        else:
            operation |= {"turbulence": 0.0, "shear_exponent": wind["shear_exponent"]}
        if "gust" in given:
            operation["gust"] = {"time": given["gust"]["time"] - lead_in, "amplitude": given["gust"]["amplitude"]}
        if "stop" in given:
            operation["stop"] = {"time": given["stop"]["time"] - lead_in, "pitch_rate_degrees": 8.0}
        changes = {"operation": operation}
        if "earthquake" in given:
            record = {"file": str(self.shared / "records" / "elcentro_1940_ns.dat"), "unit": "g", "duration": 30.0}
            changes["earthquake"] = {"records": [record], "ring_down": 0.0, "direction": "fore-aft"}
        return self.turbine(given["turbine"]).replace(changes)

    def errors(self, name: str, lags: bool) -> dict[str, float]:
        given = self.expected["cases"][SAME_WIND[name]]
        case, expected = self.case(given, lags), given["expected_with_dynamic_inflow" if lags else "expected"]
        result = simcore.seismic(case, histories=True) if case.earthquake else simcore.operate(case)
        errors = {}
        for label, way, channel in (("fore-aft", "fore_aft", "fore_aft"), ("side", "side_to_side", "side")):
            theirs = expected[f"base_moment_{channel}"]
            if case.earthquake:
                ranges = equivalent_range(result.arrays[f"history_base_moment_{way}"].values[0], 4, 30.0)
            else:
                ranges = result.reference["base_moment_del" if way == "fore_aft" else f"base_moment_{way}_del"].value
            errors[f"{label} peak"] = (
                result.reference[f"base_moment_{way}"].value / max(theirs["max"], -theirs["min"]) - 1
            )
            errors[f"{label} DEL"] = ranges / theirs["del"] - 1
        if "stop" not in given:
            errors["power"] = result.reference["power"].value / expected["electrical_power"]["mean"] - 1
        return errors

    def curve_errors(self, turbine: str) -> dict[str, float]:
        """The largest of each; that of the pitch is in degrees."""
        given = next(
            one for one in self.expected["cases"] if (one["kind"], one["turbine"]) == ("steady curves", turbine)
        )
        curves = simcore.operate(self.turbine(turbine).replace({"operation.duration": 1.0}), turbulence=0.0).tables[
            "steady_curves"
        ]
        channels = {
            "power": "electrical_power",
            "thrust": "aerodynamic_thrust",
            "rpm": "rotor_rpm",
            "pitch_degrees": "pitch",
        }
        errors = {}
        for name, channel in channels.items():
            ours = np.interp(given["wind"]["speeds"], curves["wind_speed"], curves[name])
            theirs = given["expected"][channel]
            errors[name] = float(np.abs((ours - theirs) / (1.0 if channel == "pitch" else np.array(theirs))).max())
        return errors

    def ensemble_errors(self, samples: int) -> dict[str, tuple[float, float]]:
        """Against the mean of OpenFAST's six seeds at 12 m/s, with the standard error of the difference."""
        expected = self.expected["cases"][-1]["expected_with_dynamic_inflow"]
        reference = simcore.operate(
            self.turbine("nrel5mw").replace({"operation.duration": 300.0}), samples=samples
        ).reference
        errors = {}
        for name, (channel, statistic) in _ENSEMBLE.items():
            ours, theirs = reference[name], np.array(expected[channel][statistic])
            spread = np.hypot(ours.standard_error or 0.0, theirs.std(ddof=1) / np.sqrt(len(theirs)))
            errors[name] = ours.value / theirs.mean() - 1, spread / theirs.mean()
        return errors

    def tuning_errors(self) -> dict[str, float]:
        given = self.turbine("nrel5mw").replace({"operation.duration": 1.0, "operation.turbulence": 0.0})
        cases = given, given.replace({"turbine.controller.constants": None})
        baseline, tuned = (simcore.operate(case).summary["controller"] for case in cases)
        return {name: tuned[name] / baseline[name] - 1 for name in ("region2_k", "kp", "ki", "gain_halving_pitch")}

    def airfoil_errors(self, turbine: str, wind: float) -> dict[str, float]:
        """Of the bundled case against the same with the deck's blades and polars, on the same turbulence."""
        generic = simcore.load_case(
            _BUNDLED[turbine], {"operation": {"wind_speed": wind, "turbulence": "B", "shear_exponent": 0.2}}
        )
        rotor = self.turbine(turbine).as_dict()["turbine"]["rotor"]
        real = generic.replace(
            {f"turbine.rotor.{key}": rotor[key] for key in ("radius", "chord", "twist_degrees", "polars")}
        )
        ours, theirs = (simcore.operate(case, samples=4).reference for case in (generic, real))
        return {name: ours[name].value / theirs[name].value - 1 for name in _FORMULA}

    def rosco_errors(self, library: str, settings: str) -> dict[str, float]:
        given = self.expected["cases"][SAME_WIND["12 m/s"]]
        changes = next(v for k, v in self.expected["sensitivity"]["nrel5mw, turbulent 12 m/s"].items() if "ROSCO" in k)
        reference = simcore.operate(self.case(given, False), controller=library, controller_input=settings).reference
        return {
            name: reference[name].value / given["expected"][channel][statistic] / (1 + changes[channel][key]) - 1
            for name, (channel, statistic) in _ENSEMBLE.items()
            if (key := statistic.replace("max", "peak")) in changes.get(channel, ())
        }


def _row(label: str, errors: dict[str, float]) -> None:
    print(f"| {label} | {' | '.join(f'{name} {error:+.1%}' for name, error in errors.items())} |", flush=True)


def main() -> None:
    runs = Runs(Path(__file__).parents[2] / "shared")
    if sys.argv[1:]:
        _row("ROSCO", runs.rosco_errors(*sys.argv[1:3]))
        return
    for name in SAME_WIND:
        for lags in (True, False):
            _row(f"{name}, {'dynamic inflow' if lags else 'equilibrium'}", runs.errors(name, lags))
    for name, (error, spread) in runs.ensemble_errors(48).items():
        _row("own turbulence", {name: error, "standard error": spread})
    _row("tuning", runs.tuning_errors())
    for turbine in _BUNDLED:
        _row(f"{turbine}, steady curves", runs.curve_errors(turbine))
        for wind in (8.0, 11.0, 18.0):
            _row(f"{turbine}, generic airfoil, {wind:g} m/s", runs.airfoil_errors(turbine, wind))
        for wind in (5.0, 8.0, 10.0, 12.0, 14.0, 18.0, 24.0):
            estimates = simcore.operate(runs.turbine(turbine), wind_speed=wind, samples=8).formulas["spectral"]
            _row(f"{turbine}, spectral, {wind:g} m/s", {name: estimates[name].error or 0.0 for name in _FORMULA})


if __name__ == "__main__":
    main()

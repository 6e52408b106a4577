"""Site response against pystrata, and the time and memory of a monopile ensemble."""

from typing import Any

import numpy as np

import simcore
from benchmarks.harness import Budget, Comparison, measure_command, race
from simcore.arrays import GRAVITY, Array
from simcore.case.model import needed
from simcore.case.structure.soil import Soil
from simcore.motion import Record
from simcore.simulation.motions import make_motion
from simcore.soil.profile import Profile
from simcore.soil.site_response import accelerations_at, equivalent_linear

ITERATIONS = 8


def run() -> list[Comparison | Budget]:
    case = simcore.load_case("monopile-3mw")
    soil = needed(case.soil, "[soil]").replace({"tolerance": 1e-12, "max_iterations": ITERATIONS})
    wave = make_motion(case, 0).components[0]
    return [
        race(
            f"Site response: {sum(soil.divisions)} sublayers, {wave.samples:,} samples, {ITERATIONS} iterations",
            "pystrata",
            target=5.0,
            ours=lambda: _our_site(soil, wave),
            theirs=lambda: _pystrata_site(soil, wave),
            difference=lambda ours, theirs: np.abs(ours / theirs - 1).max(),
            tolerance=0.01,
        ),
        *_ensembles(),
    ]


def _ensembles() -> list[Budget]:
    found = []
    for springs, limit in (("francis", 30.0), ("thin-layer", 300.0), ("thin-layer-3d", 300.0)):
        command = ("seismic", "monopile-3mw", "--set", f"foundation.springs={springs}", "--workers", "2")
        measure_command(*command, "--waves", "1")  # compiles the kernels
        found += measure_command(*command).budgets(f"Monopile, 35 waves, {springs}", seconds=limit, megabytes=2000)
    return found


def _our_site(soil: Soil, wave: Record) -> Array:
    """The peak surface acceleration, then each sublayer's peak strain."""
    acceleration = wave.acceleration[:, None]
    found = equivalent_linear(Profile(soil), wave.dt, acceleration)
    surface = accelerations_at(found.column, np.zeros(1), wave.dt, acceleration, False)
    return np.append(np.abs(surface).max(), found.max_strain)


def _pystrata_site(soil: Soil, wave: Record) -> Array:
    import pystrata

    site, strains, rock = pystrata.site, np.geomspace(1e-7, 0.1, 200), needed(soil.bedrock, "bedrock")
    site.COMP_MODULUS_MODEL = "seed"  # G(1 + 2ih)
    layers: list[Any] = []
    for layer, count in zip(soil.layers, soil.divisions, strict=True):
        ratio = 1 / (1 + strains / (layer.reference_strain or np.inf))
        damping = np.maximum((layer.max_damping or 0.0) * (1 - ratio), 0.02)
        curves = (
            site.NonlinearProperty("", strains, values, name)
            for name, values in (("mod_reduc", ratio), ("damping", damping))
        )
        kind = site.SoilType("", layer.density * GRAVITY / 1000, *curves)
        layers += [site.Layer(kind, layer.thickness / count, layer.vs) for _ in range(count)]
    layers.append(site.Layer(site.SoilType("", rock.density * GRAVITY / 1000, None, rock.damping), 0, rock.vs))
    profile = site.Profile(layers)
    motion = pystrata.motion.TimeSeriesMotion("", "", wave.dt, wave.acceleration / GRAVITY)
    calculator = pystrata.propagation.EquivalentLinearCalculator(soil.strain_ratio, 1e-12, ITERATIONS, None)
    bedrock = profile.location("outcrop", index=-1)
    calculator(motion, profile, bedrock)
    surface = motion.calc_peak(calculator.calc_accel_tf(bedrock, profile.location("outcrop", index=0)))
    return np.array([GRAVITY * surface, *(layer.strain_max for layer in profile[:-1])])

"""The response in a sea beside OpenSeesPy, rainflow counting beside rust-fatigue, and the whole command's budgets."""

import tempfile
from functools import partial
from pathlib import Path

import numpy as np

import simcore
from benchmarks.harness import Budget, Comparison, measure_command, race
from simcore.dynamics.rainflow import equivalent_range
from simcore.dynamics.runs import Response, Run
from simcore.dynamics.time_history import time_histories
from simcore.loads.morison import gauss_points
from simcore.numerics.lanes import LANES
from simcore.runtime.threads import using_workers
from simcore.simulation.conditions import Condition, Wanted
from simcore.simulation.ensemble import Simulation, run_together
from simcore.simulation.loads.sea import SeaSource
from simcore.simulation.loads.source import Batch
from simcore.structure.chain import WATER_DENSITY

RECORDS = 48
PILE = {
    "turbine": {"mass": 178e3, "rotary_inertia": 1.75e7},
    "tower": {"elevation": [25.0, 98.0], "diameter": [5.8, 3.5], "thickness": [0.042, 0.02], "elements": 38},
    "substructure": {"elevation": [0.0, 25.0], "diameter": [5.8, 5.8], "thickness": [0.06, 0.06], "elements": 16},
    "damping": {"ratios": [0.01, 0.01]},
    "foundation": {"type": "fixed", "water_depth": 14.0},
    "sea": {"significant_height": 4.0, "peak_period": 8.0, "lead_in": 200.0},
}


def nodal_loads(simulation: Simulation) -> np.ndarray:
    """[step, node] on the rigid pile in the first record, from the start of the lead-in."""
    state, elevation = simulation.source(SeaSource).state, simulation.structure.system.chain.elevation
    steps, (shares, weights) = (
        np.arange(-round(simulation.pace.lead_in / simulation.pace.dt), simulation.pace.samples + 1),
        gauss_points(state.point_count),
    )
    spectra = np.zeros((3, simulation.pace.samples // 2 + 1, len(shares)), complex)
    spectra[:, state.harmonics] = [
        part * state.surface(simulation.case.seed)[:, None] for part in (0 * shares + 1, *state.transfer(shares))
    ]
    surface, velocity, inertia = np.fft.irfft(spectra / 2, simulation.pace.samples, axis=1, norm="forward")[
        :, steps % simulation.pace.samples
    ]
    wetted, width = state.depth + surface, 5.8
    force = (
        WATER_DENSITY * (np.pi / 4 * width**2 * inertia + width / 2 * velocity * np.abs(velocity)) * weights * wetted
    )
    force *= np.sin(np.pi / 2 * np.minimum(np.arange(len(steps)) * simulation.pace.dt / 50, 1))[:, None] ** 2
    hats = np.eye(len(elevation))
    return np.column_stack([np.sum(force * np.interp(shares * wetted, elevation, hat), axis=1) for hat in hats])


def opensees_peak(simulation: Simulation, loads: np.ndarray) -> float:
    """The largest seabed moment of the same beam, at the same step and lead-in. It keeps the envelopes that we do."""
    import openseespy.opensees as ops

    from verification.opensees import start_linear_newmark

    plane = simulation.structure.planes[0]
    chain, sections = plane.chain, plane.chain.sections
    ops.wipe()
    ops.model("basic", "-ndm", 2, "-ndf", 3)
    ops.geomTransf("Linear", 1)
    for node, height in enumerate(chain.elevation):
        is_top = node == chain.nodes - 1
        ops.node(node, 0.0, height)
        mass = chain.mass[node] + chain.added_mass[node] + is_top * chain.top.mass
        ops.mass(node, mass, 0.0, is_top * chain.top.nodding_inertia)
        ops.fix(node, int(node == 0), 1, int(node == 0))
    for at, (bending, shear) in enumerate(zip(sections.bending_stiffness, sections.shear_stiffness, strict=True)):
        ops.element("ElasticTimoshenkoBeam", at + 1, at, at + 1, 1.0, 1.0, 1.0, bending, shear, 1)
    ops.rayleigh(plane.rayleigh[0], 0.0, plane.rayleigh[1], 0.0)
    for node in np.flatnonzero(loads.any(axis=0)).tolist():
        ops.timeSeries("Path", node + 1, "-dt", simulation.pace.dt, "-values", *loads[:, node])
        ops.pattern("Plain", node + 1, node + 1)
        ops.load(node, 1.0, 0.0, 0.0)
    start_linear_newmark()
    ops.analyze(len(loads) - 1 - simulation.pace.samples, simulation.pace.dt)
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder, "forces.txt")
        ops.recorder("EnvelopeElement", "-file", str(path), "-precision", 10, "-eleRange", 1, chain.nodes - 1, "force")
        for motion in ("disp", "accel"):
            ops.recorder(
                "EnvelopeNode", "-file", str(Path(folder, motion)), "-nodeRange", 0, chain.nodes - 1, "-dof", 1, motion
            )
        ops.analyze(simulation.pace.samples, simulation.pace.dt)
        ops.wipe()
        return float(np.loadtxt(path)[2, 2])


def response() -> list[Comparison]:
    """The peer is given the nodal loads. We are given the flow, or make that too and count cycles at every node."""
    case = simcore.Case.from_dict(PILE)
    simulation = Simulation(Condition("Sea", case, range(RECORDS), wanted=Wanted(slope=4.0)))
    loads, pace, system = nodal_loads(simulation), simulation.pace, simulation.structure.system
    batches = [Batch(range(start, start + LANES)) for start in range(0, RECORDS, LANES)]
    waves = [own for batch in batches for own in simulation.source(SeaSource).of_members(batch, pace.lead_in)]
    runs = [Run("a record", system, own, pace.dt, 1, 0.0, pace.duration) for own in waves]

    def with_everything() -> list[Response]:
        with using_workers(1):
            return run_together([simulation])[0].first

    works = {
        "Response in a random sea": (250, lambda: time_histories(runs, case.analysis)),
        "The same with the waves made and cycles counted": (100, with_everything),
    }
    return [
        race(
            work,
            "OpenSeesPy",
            target=target,
            ours=ours,
            theirs=lambda: opensees_peak(simulation, loads),
            difference=lambda runs, theirs: abs(runs[0].peaks["moment"][0] / theirs - 1),
            tolerance=0.005,  # The peer's loads leave out the pile's own velocity.
            our_units=RECORDS,
        )
        for work, (target, ours) in works.items()
    ]


def counting() -> list[Comparison]:
    import rustfatigue
    from scipy.signal import lfilter

    noise = np.random.default_rng(1).standard_normal(10**6)
    signals = {
        "a resonant response": lfilter([1.0], [1.0, -1.98, 0.995], lfilter([1.0], [1.0, -0.9], noise)),
        "white noise": noise,
    }
    return [
        race(
            f"Rainflow, 10⁶ points of {name}",
            "rust-fatigue",
            target=2,
            ours=partial(equivalent_range, signal, 4.0, 600),
            theirs=partial(rustfatigue.damage_equiv_load, signal, 4.0, 600),
            difference=lambda ours, theirs: abs(ours / theirs - 1),
            tolerance=1e-8,
            rounds=7,
        )
        for name, signal in signals.items()
    ]


def run() -> list[Comparison | Budget]:
    budgets = []
    for work, flags in (("Sea, 200 records", ["--no-wind"]), ("Sea and storm, 200 records", [])):
        measure_command("sea", "iea-15mw", *flags, "--samples", "4")  # compiles the kernels
        budgets += measure_command("sea", "iea-15mw", *flags, "--workers", "2").budgets(work, seconds=10, megabytes=500)
    many = measure_command("sea", "iea-15mw", "--no-wind", "--samples", "2000", "--workers", "2")
    return [*response(), *counting(), *budgets, Budget("Sea, 2,000 records: peak memory", [many.megabytes], 500, "MB")]

"""The public matrices, solved by SciPy, give what the studies and beam theory give."""

import numpy as np
import pytest
from pytest import approx
from scipy import linalg
from towers import EI, FOOTING, GA, HEIGHT, LINE_MASS, noise, uniform

import simcore

DAMPED = {"foundation": FOOTING, "dampers": [{"elevation": HEIGHT, "mass": 3000}]}


@pytest.mark.parametrize(
    "name, changes",
    [
        ("onshore-2mw", {}),
        ("onshore-2mw", {"analysis.geometry": "p-delta"}),
        ("onshore-2mw", {"dampers": [{"elevation": 67, "mass": 3000}]}),
        ("monopile-3mw-p-y", {}),
        ("nrel-5mw", {"turbine.rotor.flexible": True}),
    ],
)
def test_the_eigenvalues_are_those_of_modes(name, changes):
    case = simcore.load_case(name, changes)
    model = simcore.matrices(case)
    # Inverted, because some freedoms have no mass.
    inverses = linalg.eigh(model.mass, model.stiffness, eigvals_only=True)[::-1]
    assert 2 * np.pi * np.sqrt(inverses[:8]) == approx(simcore.modes(case).modes.periods[:8], rel=1e-7)
    assert len(set(model.freedoms["name"])) == len(model.mass)


def test_the_labels_find_the_tip_of_a_cantilever():
    model = simcore.matrices(uniform(), direction="both")
    freedoms = model.freedoms
    for plane in ("fore-aft", "side-to-side"):
        sways, turns = ((freedoms["plane"] == plane) & (freedoms["kind"] == k) for k in ("translation", "rotation"))
        at_tip = freedoms["elevation"] == HEIGHT
        moved = np.linalg.solve(model.stiffness, 1.0 * (sways & at_tip))
        assert moved[sways & at_tip] == approx(HEIGHT**3 / (3 * EI) + HEIGHT / GA)
        assert moved[turns & at_tip] == approx(HEIGHT**2 / (2 * EI))
        assert model.mass[np.ix_(sways, sways)].sum() == approx(6e4 + LINE_MASS * HEIGHT * (1 - 1 / 24))


def test_a_time_history_from_the_matrices_is_that_of_seismic():
    case, record = uniform(DAMPED | {"earthquake.ring_down": 0}), noise()
    model, reference = simcore.matrices(case), simcore.seismic(case, records=record).reference
    kinds, dt = model.freedoms["kind"], record.dt / 8
    sways = kinds == "translation"
    times = np.arange(8 * record.samples - 7) * dt
    ground = np.interp(times, record.dt * np.arange(record.samples), record.acceleration)
    inverse = np.linalg.inv(model.stiffness + 2 / dt * model.damping + 4 / dt**2 * model.mass)
    u, v, peaks = np.zeros((3, len(kinds)))
    for load in -np.outer(ground[:-1] + ground[1:], model.mass @ sways):  # the trapezoidal rule
        step = inverse @ (load + 4 / dt * model.mass @ v - 2 * model.stiffness @ u)
        u, v = u + step, 2 / dt * step - v
        peaks = np.maximum(peaks, np.abs(u))
    expected = [reference[name].value for name in ("top_displacement", "damper_stroke")]
    assert [peaks[sways][-1], *peaks[kinds == "damper"]] == approx(expected, rel=3e-3)


def test_damped_segments_need_no_damping_table():
    case = simcore.load_case("onshore-2mw", {"damping": None})
    top = case.tower.elevation[-1]
    segments = [{"top": top / 2, "damping": 0.03}, {"top": top, "damping": 0.03}]
    found = simcore.matrices(case.replace({"tower.segments": segments, "foundation": {"type": "fixed"}}))
    inverse_squares, shapes = linalg.eigh(found.mass, found.stiffness)
    first, omega = shapes[:, -1], inverse_squares[-1] ** -0.5
    assert first @ found.damping @ first / (2 * omega * first @ found.mass @ first) == approx(0.03, rel=1e-3)
    assert not any("undamped" in warning for warning in found.warnings)


def test_a_missing_damping_table_is_named():
    model = simcore.matrices(uniform({"damping": None}))
    assert not model.damping.any()
    assert "[damping] is missing" in model.warnings[0]


@pytest.mark.parametrize(
    "case, direction, words", [("onshore-2mw", "x", '"side-to-side"'), ("pedestal-2mw", None, r"\[tower\] is missing")]
)
def test_bad_input_is_refused(case, direction, words):
    with pytest.raises(simcore.InputError, match=words):
        simcore.matrices(case, direction=direction)

"""A system on frequency-dependent supports: its roots, and time histories by Fourier transform."""

from collections import defaultdict
from collections.abc import Callable

import numpy as np
from scipy import fft
from scipy.interpolate import CubicSpline

from simcore.arrays import Array
from simcore.dynamics.forces.sampled import GroundMotion
from simcore.dynamics.runs import Response, Run
from simcore.errors import InputError
from simcore.structure.matrices import Direction
from simcore.structure.steady import steady_response
from simcore.structure.system import Outputs, System

# From circular frequencies to the supports' matrix [frequency, node, 2, node, 2] on the lowest nodes.
SupportMatrix = Callable[[Array], Array]
# The same with, per unit of input acceleration, the forces [frequency, node, 2] there and the ground's acceleration.
# Without a matrix, the system's own springs and dashpots hold.
Excitation = Callable[[Array], tuple[Array | None, Array, Array]]

LOADS = (GroundMotion,)  # all that this solver supports; it takes any attachment
CUT_OFF = 50.0  # Hz
MAX_SAMPLES = 2**23  # of a padded record
_LONGEST_STEP = 0.0125  # s between the instants at which peaks are read
_INTERPOLATION_ERROR = 2e-3  # at a new midpoint; once it is added the error is some 16 times smaller
_FREE_SECONDS, FREE_PERIODS = 30.0, 10  # after a record, in which the soil and then the structure reach their peaks
_NOISE = 1e-7  # of the largest output of the same kind
_CHUNK = 2**20  # values in a temporary array


def coupled_root(system: System, supports: SupportMatrix, mode: int) -> complex | None:
    """The root s, as in exp(st), that a mode of the system becomes on these supports; None if the search loses it.

    It is a pole of the mode's receptance, found by secants. The supports are continued linearly off the real axis.
    """
    pattern, start = system.mass @ system.modes[1][mode], float(system.modes[0][mode])

    def dynamic_stiffness(omega: complex) -> complex:
        below, here, above = supports(omega.real * np.array([0.99, 1.0, 1.01]))
        matrix = here + 1j * omega.imag * (above - below) / (0.02 * omega.real)
        return complex(1 / np.sum(pattern * steady_response(system, np.array([1j * omega]), pattern, matrix[None])))

    earlier, omega = start * (1 + 0.01j), start * (1.01 + 0.02j)
    before = dynamic_stiffness(earlier)
    for _ in range(40):
        now = dynamic_stiffness(omega)
        earlier, omega, before = omega, omega - now * (omega - earlier) / (now - before), now
        if not abs(omega - start) < 0.5 * start:
            return None
        if abs(omega - earlier) < 1e-7 * start:
            return 1j * omega if omega.imag > 0 else None
    return None


Gains = dict[tuple[str, Direction], Array]  # [frequency, place] of each output in each plane


def transfer_functions(system: System, shaken: Direction, omegas: Array, excitation: Excitation) -> Gains:
    """The outputs per unit of input acceleration in one direction."""
    supports, driving, ground = excitation(omegas)
    rigid, rates = system.ground_shape(shaken), 1j * omegas[:, None]
    forces = -np.outer(ground, system.mass @ rigid)
    forces[:, system.index(shaken)[: driving.shape[1], :2]] += driving
    u = steady_response(system, 1j * omegas, forces, supports)
    return {
        (name, direction): values.reshape(len(omegas), -1)
        for direction, plane in system.outputs(u, rates * u, rates**2 * u + np.outer(ground, rigid)).items()
        for name, values in plane.items()
        if not name.startswith("footing")
    }


def sampled_gains(system: System, shaken: Direction, omegas: Array, excitation: Excitation) -> tuple[Array, Gains]:
    """Transfer functions at as few of `omegas` as a spline needs: intervals are halved until their middles fit."""
    batch = max(1, _CHUNK // max(20 * system.size, (system.width * (system.chain.ground + 1)) ** 2))

    def solved(bins: Array) -> Gains:
        starts = range(0, len(bins), batch)
        pieces = [transfer_functions(system, shaken, omegas[bins[at : at + batch]], excitation) for at in starts]
        return {name: np.concatenate([piece[name] for piece in pieces]) for name in pieces[0]}

    last = len(omegas) - 1
    seeds = np.concatenate(([0], np.geomspace(1, last, 80).round(), np.searchsorted(omegas, system.modes[0])))
    bins = np.unique(np.minimum(seeds, last).astype(int))
    known, open_ = solved(bins), np.stack((bins[:-1], bins[1:]), axis=1)
    silent = _silent(known)
    floors = {name: 0.02 * np.median(np.abs(values).max(axis=1)) for name, values in known.items()}
    while len(open_ := open_[open_[:, 1] - open_[:, 0] > 1]):
        middles = open_.sum(axis=1) // 2
        exact, missed = solved(middles), np.zeros(len(middles), bool)
        for name in exact.keys() - silent:
            values = exact[name]
            error = np.abs(CubicSpline(bins, known[name])(middles) - values).max(axis=1)
            missed |= error > _INTERPOLATION_ERROR * (np.abs(values).max(axis=1) + floors[name])
        bins, order = np.unique(np.concatenate((bins, middles)), return_index=True)
        known = {name: np.concatenate((known[name], exact[name]))[order] for name in known}
        halves = (np.stack(ends, axis=1)[missed] for ends in ((open_[:, 0], middles), (middles, open_[:, 1])))
        open_ = np.concatenate(list(halves))
    return bins, {name: 0 * values if name in silent else values for name, values in known.items()}


def _silent(gains: Gains) -> set[tuple[str, Direction]]:
    """The outputs that symmetry makes zero. Their rounding noise fits no spline, and would refine every interval."""
    sizes = {key: float(np.abs(values).max()) for key, values in gains.items()}

    def of_its_kind(output: str) -> float:
        kind = "moment" if output == "torque" else output
        return max(size for (name, _), size in sizes.items() if name == kind)

    return {key for key, size in sizes.items() if size <= _NOISE * of_its_kind(key[0])}


def fourier_response(run: Run, excitation: Excitation, ringing: float, histories: bool = False) -> Response:
    """The response to a run's motion, which is padded by `ringing` seconds so that it does not wrap round."""
    if unsupported := [load.name for load in run.loads if not isinstance(load, LOADS)]:
        raise InputError(
            f'"thin-layer-3d" is solved in the frequency domain, which cannot take {unsupported[0]}. '
            'Set foundation.springs = "thin-layer", without foundation.compare.'
        )
    (motion,), system = (load for load in run.loads if isinstance(load, GroundMotion)), run.system
    dt, samples, finer = motion.dt, len(motion.values), int(np.ceil(motion.dt / _LONGEST_STEP))
    usual = min(ringing / 2, _FREE_SECONDS + FREE_PERIODS * 2 * np.pi / system.modes[0].min())
    free = int((usual if run.ring_down is None else run.ring_down) / dt + 1e-6)
    size = 2 * fft.next_fast_len((samples + max(int(ringing / dt), 2 * free)) // 2 + 8, real=True)
    if size * finer > MAX_SAMPLES:
        raise InputError(
            f"the padded record exceeds the limit of {MAX_SAMPLES:,} samples. Resample it to a longer step."
        )
    frequencies = fft.rfftfreq(size, dt)[:-1]
    frequencies = frequencies[frequencies <= CUT_OFF]
    # The filter makes the record linear between samples, as it is for the time integrator.
    spectra = fft.rfft(motion.values.T, size)[:, : len(frequencies)] * np.sinc(frequencies * dt) ** 2 * finer
    inputs = [
        (spectrum, *sampled_gains(system.part(shaken), shaken, 2 * np.pi * frequencies, excitation))
        for shaken, spectrum in zip(system.directions, spectra, strict=True)
        if spectrum.any() or len(system.parts) == len(system.planes)
    ] or [(spectra[0], *sampled_gains(system, system.directions[0], 2 * np.pi * frequencies, excitation))]

    peaks: dict[tuple[str, Direction | None], list[Array]] = defaultdict(list)  # None is the resultant
    kept: dict[tuple[str, Direction], list[Array]] = defaultdict(list)
    step, every_bin, last_peak = max(1, _CHUNK // size // finer), np.arange(len(frequencies)), 0
    places = {name: values.shape[1] for _, _, gains in inputs for (name, _), values in gains.items()}
    base, at_base = system.chain.tower_base, np.zeros((len(system.planes), samples + free), np.float32)
    for name, count in places.items():
        for first in range(0, count, step):
            squares = np.zeros(1)
            for direction in system.directions:
                shares = [
                    CubicSpline(bins, gains[name, direction][:, first : first + step])(every_bin).T * spectrum
                    for spectrum, bins, gains in inputs
                    if (name, direction) in gains
                ]
                if shares:
                    series = fft.irfft(sum(shares), size * finer)[:, : (samples + free - 1) * finer + 1]
                    squares, last_peak = squares + series**2, max(last_peak, np.abs(series).argmax(axis=1).max())
                    peaks[name, direction].append(np.abs(series).max(axis=1))
                    kept[name, direction] += [series[:, ::finer].T.astype(np.float32)] if histories else []
                    if name == "moment" and first <= base < first + step:
                        at_base[system.directions.index(direction)] = series[base - first, ::finer]
            peaks[name, None].append(np.sqrt(squares.max(axis=1)))

    def joined(pieces: dict, direction: Direction | None) -> dict[str, Array]:
        named = {name: np.concatenate(parts, axis=-1) for (name, way), parts in pieces.items() if way == direction}
        return named | {"nacelle_acceleration": named["nacelle_acceleration"][..., 0]}

    length = (
        samples + free
        if run.ring_down is not None
        else max(samples, last_peak // finer + 2 * (last_peak >= samples * finer))
    )
    series_of: Outputs = {
        way: {name: values[:length] for name, values in joined(kept, way).items()}
        for way in system.directions
        if histories
    }
    by_plane = {way: joined(peaks, way) for way in system.directions}
    return Response(joined(peaks, None), by_plane, series_of, base_history=at_base[:, :length].copy)

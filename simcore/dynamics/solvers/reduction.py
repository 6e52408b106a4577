"""A system under ground acceleration g as a few poles: ṡ = λ (s + g), with every output Re Σ c s + d g.

The lowest modes and the static shapes that they miss make a small model, whose complex modes keep the coupling by
dashpots. A large, lightly damped structure also needs its shapes under fast shaking. The model is used only after its
response has been checked against the full system's.
"""

from collections.abc import Callable
from dataclasses import dataclass
from functools import cache, lru_cache

import numpy as np

from simcore.arrays import Array
from simcore.dynamics.runs import Response
from simcore.structure.matrices import Direction
from simcore.structure.plane import MODE_COUNT
from simcore.structure.steady import static_response, steady_response
from simcore.structure.system import Outputs, System

ALLOWED_ERROR = 2e-3  # of each output's RMS response to the test motion
# Modes in each plane, beside one for each private freedom, and whether the shapes of fast shaking join them.
_ATTEMPTS = (*((count, False) for count in (5, 7, 9, 12, 16)), *((count, True) for count in (12, 16, 24)))
_FAST = np.array([0.4, 0.75, 1.3])  # of the record's Nyquist frequency; the test motion has none of these
_DEAD = 0.1  # damping ratio from which a mode has no peak for the test motion to miss
_FADING = 0.05  # 1/s
_NEGLIGIBLE = 1e-9


@dataclass(frozen=True, eq=False)
class Poles:
    """Outputs are in the order of `flattened`."""

    poles: Array  # λ, one of each conjugate pair
    residues: Array  # c [pole, plane, place]
    direct: Array  # d [plane, place]

    def response(self, rates: Array) -> Array:
        """The outputs [rate, plane, place] per unit of ground acceleration exp(rate × t)."""
        pairs = ((self.poles, self.residues), (self.poles.conj(), self.residues.conj()))
        return sum(np.tensordot(poles / (rates[:, None] - poles), c, 1) for poles, c in pairs) / 2 + self.direct


@lru_cache(maxsize=16)
def output_places(system: System) -> dict[str, slice | int]:
    """Where each of the system's outputs lies along the last axis of `flattened`."""
    places: dict[str, slice | int] = {}
    start, still = 0, np.zeros(system.size)
    for name, values in system.outputs(still, still, still)[system.directions[-1]].items():
        places[name] = slice(start, start + values.size) if values.ndim else start
        start += values.size
    return places


def flattened(system: System, outputs: Outputs) -> Array:
    """The outputs of any of the system's planes as [case, plane, place], with zeros for those that are absent."""
    places, (first, *_) = output_places(system), (plane["moment"] for plane in outputs.values())
    size = max(place.stop if isinstance(place, slice) else place + 1 for place in places.values())
    flat = np.zeros((len(first), len(system.planes), size), first.dtype)
    for direction, plane in outputs.items():
        for name, values in plane.items():
            flat[:, system.directions.index(direction), places[name]] = values
    return flat


def by_plane(system: System, flat: Array) -> Outputs:
    """The reverse of `flattened`, for one case."""
    planes = {way: _named(system, values) for way, values in zip(system.directions, flat, strict=False)}
    planes.get("fore-aft", {}).pop("torque", None)
    return planes


def response_of(system: System, peaks: Array, base_history: Callable[[], Array]) -> Response:
    """The response that has these peaks, [first plane or second or resultant, place]."""
    planes = by_plane(system, peaks[: len(system.planes)].copy())  # A view would keep the unused rows in memory.
    resultants = _named(system, peaks[2]) if len(planes) == 2 else next(iter(planes.values()))
    return Response(resultants, planes, base_history=base_history)


def _named(system: System, flat: Array) -> dict[str, Array]:
    return {name: flat[place] for name, place in output_places(system).items()}


@lru_cache(maxsize=16)
def reduced(system: System, shaken: Direction, dt: float) -> Poles | None:
    """The fewest poles that reproduce the system for records with this step; None if no small model does."""
    part = system.part(shaken)
    (rates, weights), ground = _test_motion(part, dt), part.ground_shape(shaken)
    u, rate = steady_response(part, rates, -(part.mass @ ground)), rates[:, None]
    full = flattened(system, part.outputs(u, rate * u, rate**2 * u + ground))
    allowed = ALLOWED_ERROR * np.sqrt(np.tensordot(weights, np.abs(full) ** 2, 1))
    for place in output_places(system).values():
        allowed[:, place] = np.maximum(allowed[:, place], 0.01 * allowed[:, place].max())
    private, deflections = part.size - part.width * part.chain.nodes, _deflections(part, shaken)
    fast = cache(lambda: steady_response(part, 1j * np.pi / dt * _FAST, part.mass @ ground))
    for count, is_enriched in _ATTEMPTS:
        if count >= MODE_COUNT and part.damping_ratios[-1] < _DEAD:
            break  # the test motion would be blind to the resonances of the modes that were not computed
        shapes = np.vstack((deflections, fast().real, fast().imag)) if is_enriched else deflections
        model = _poles(system, shaken, _basis(part, count * len(part.planes) + private, shapes))
        errors = np.sqrt(np.tensordot(weights, np.abs(model.response(rates) - full) ** 2, 1))
        if (model.poles.real <= _NEGLIGIBLE * np.abs(model.poles)).all() and (errors <= allowed).all():
            return model
    return None


def _test_motion(system: System, dt: float) -> tuple[Array, Array]:
    """Laplace variables, and weights that turn squared gains there into a mean square response.

    The motion is harsher than any earthquake: white from 5 Hz up, with the images of its linear interpolation. It
    lasts about 20 s, which is what limits an undamped resonance.
    """
    natural = system.modes[0]
    smooth = np.geomspace(min(natural[0] / 2, 1 / dt), 1.5 * np.pi / dt, 20)
    omegas = np.concatenate((smooth, natural))
    resonant_widths = np.pi * (np.clip(system.damping_ratios, 0.0, 0.05) * natural + _FADING)
    widths = np.concatenate((np.gradient(smooth), resonant_widths))
    power = omegas**2 / (omegas**2 + 30.0**2) / (1 + (omegas * dt / 2.5) ** 4)
    return _FADING + 1j * omegas, widths * power


def _deflections(system: System, shaken: Direction) -> Array:
    """Static shapes under the ground's inertia forces, and under the dashpots as the lowest modes move them."""
    (on_mass, on_stiffness), lowest = system.plane(shaken).rayleigh, system.modes[1][: 3 * len(system.planes)].T
    dashpots = system.damping @ lowest - on_mass * (system.mass @ lowest) - on_stiffness * (system.stiffness @ lowest)
    return static_response(system, np.vstack((system.mass @ system.ground_shape(shaken), dashpots.T)))


def _basis(system: System, count: int, deflections: Array) -> Array:
    """Shapes of unit strain energy: the lowest modes, and what those do not hold of the deflections."""
    omegas, shapes = system.modes
    basis = shapes[:count] / omegas[:count, None]
    for shape in deflections:
        size = np.sqrt(abs(shape @ (system.stiffness @ shape)))
        for _ in range(2):
            shape = shape - basis @ (system.stiffness @ shape) @ basis
        if (left := np.sqrt(abs(shape @ (system.stiffness @ shape)))) > 1e-7 * size:
            basis = np.vstack((basis, shape / left))
    return basis


def _poles(system: System, shaken: Direction, basis: Array) -> Poles:
    part, size = system.part(shaken), len(basis)
    ground, omega = part.ground_shape(shaken), part.modes[0][0] * 10
    weighting = np.linalg.solve(basis @ (part.stiffness @ basis.T), basis)
    mass, damping = (weighting @ (matrix @ basis.T) for matrix in (part.mass, part.damping))
    # For x = (q, q̇/ω), A ẋ = x + (load, 0) g. Its eigenvalues are 1/λ, so a shape without mass does no harm.
    lags, vectors = np.linalg.eig(np.block([[-damping, -omega * mass], [np.eye(size) / omega, np.zeros((size, size))]]))
    amounts = np.linalg.solve(vectors, np.concatenate((weighting @ (part.mass @ ground), np.zeros(size))))
    shapes = ((vectors[:size] * amounts).T @ basis).astype(complex)

    instant = np.abs(lags) < _NEGLIGIBLE * np.abs(lags).max()
    kept = ~instant & (lags.imag <= 0)
    poles = 1 / lags[kept].astype(complex)
    u, rate = shapes[kept] * np.where(poles.imag > 0, 2, 1)[:, None], poles[:, None]
    # An instant pole has s = −g. The velocity holds no g, and the acceleration is Σ u λ² (s + g).
    static, pushed = -shapes[instant].sum(axis=0).real, (rate**2 * u).sum(axis=0).real + ground
    motion = (np.vstack(rows) for rows in ((u, static), (rate * u, 0 * static), (rate**2 * u, pushed)))
    outputs = flattened(system, part.outputs(*motion))
    sizes = np.abs(outputs[:-1]).max(axis=0)
    for place in output_places(system).values():  # such as the moment at a free end
        outputs[:, :, place] *= np.abs(outputs[:, :, place]).max(axis=0) >= _NEGLIGIBLE * sizes[:, place].max()
    return Poles(poles, outputs[:-1], outputs[-1].real)

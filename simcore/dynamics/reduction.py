"""A plane under ground acceleration g as a few poles: ṡ = λ (s + g), with every output Re Σ c s + d g.

The lowest modes and the static shapes that they miss make a small model, whose complex modes keep the coupling by
dashpots. It is used only after its response has been checked against the full chain's.
"""

from dataclasses import dataclass
from functools import lru_cache

import numpy as np

from simcore.arrays import Array
from simcore.structure.steady import static_response, steady_response
from simcore.structure.system import System

ALLOWED_ERROR = 2e-3  # of each output's RMS response to the test motion
_MODE_COUNTS = (5, 7, 9, 12, 16)  # with more, the full chain is as fast
_FADING = 0.05  # 1/s
_NEGLIGIBLE = 1e-9


@dataclass(frozen=True, eq=False)
class Poles:
    poles: Array  # λ, one of each conjugate pair
    residues: dict[str, Array]  # c [pole, ...], by output
    direct: dict[str, Array]  # d

    def response(self, name: str, rates: Array) -> Array:
        """An output [rate, ...] per unit of ground acceleration exp(rate × t)."""
        pairs = ((self.poles, self.residues[name]), (self.poles.conj(), self.residues[name].conj()))
        return sum(poles / (rates[:, None] - poles) @ residues for poles, residues in pairs) / 2 + self.direct[name]


@lru_cache(maxsize=16)
def reduced(system: System, dt: float) -> Poles | None:
    """The fewest poles that reproduce a system of one plane for records with this step; None if no small model does."""
    (direction,), (rates, weights) = system.directions, _test_motion(system, dt)
    ground = system.ground_shape(direction)
    u, rate = steady_response(system, rates, -(system.mass @ ground)), rates[:, None]
    full = system.outputs(u, rate * u, rate**2 * u + ground)[direction]
    levels = {name: np.sqrt(weights @ np.abs(values) ** 2) for name, values in full.items()}
    private, deflections = system.size - system.width * system.chain.nodes, _deflections(system)
    for count in _MODE_COUNTS:
        model = _poles(system, _basis(system, np.vstack((system.modes[1][: count + private], deflections))))
        if (model.poles.real <= _NEGLIGIBLE * np.abs(model.poles)).all() and all(
            (np.sqrt(weights @ np.abs(model.response(name, rates) - full[name]) ** 2) <= _allowed(level)).all()
            for name, level in levels.items()
        ):
            return model
    return None


def _allowed(level: Array) -> Array:
    return ALLOWED_ERROR * np.maximum(level, 0.01 * level.max())


def _test_motion(system: System, dt: float) -> tuple[Array, Array]:
    """Laplace variables, and weights that turn squared gains there into a mean square response.

    The motion is harsher than any earthquake: white from 5 Hz up, with the images of its linear interpolation. It
    lasts about 20 s, which is what limits an undamped resonance.
    """
    natural = system.modes[0]
    smooth = np.geomspace(min(natural[0] / 2, 1 / dt), 1.5 * np.pi / dt, 20)
    omegas = np.concatenate((smooth, natural))
    resonant_widths = np.pi * (np.minimum(system.damping_ratios, 0.05) * natural + _FADING)
    widths = np.concatenate((np.gradient(smooth), resonant_widths))
    power = omegas**2 / (omegas**2 + 30.0**2) / (1 + (omegas * dt / 2.5) ** 4)
    return _FADING + 1j * omegas, widths * power


def _deflections(system: System) -> Array:
    """Static shapes under the ground's inertia forces, and under the dashpots as the lowest modes move them."""
    (on_mass, on_stiffness), lowest = system.planes[0].rayleigh, system.modes[1][:3].T
    dashpots = (system.damping - on_mass * system.mass - on_stiffness * system.stiffness) @ lowest
    return static_response(system, np.vstack((system.mass @ system.ground_shape(system.directions[0]), dashpots.T)))


def _basis(system: System, shapes: Array) -> Array:
    """Stiffness-orthonormal shapes, without those that the earlier ones already hold."""
    basis = np.zeros((0, system.size))
    for shape in shapes:
        size = np.sqrt(shape @ (system.stiffness @ shape))
        for _ in range(2):
            shape = shape - basis @ (system.stiffness @ shape) @ basis
        if (left := np.sqrt(abs(shape @ (system.stiffness @ shape)))) > 1e-7 * size:
            basis = np.vstack((basis, shape / left))
    return basis


def _poles(system: System, basis: Array) -> Poles:
    (direction,), omega, size = system.directions, system.modes[0][0] * 10, len(basis)
    ground = system.ground_shape(direction)
    mass, damping = (basis @ (matrix @ basis.T) for matrix in (system.mass, system.damping))
    # For x = (q, q̇/ω), A ẋ = x + (load, 0) g. Its eigenvalues are 1/λ, so a shape without mass does no harm.
    lags, vectors = np.linalg.eig(np.block([[-damping, -omega * mass], [np.eye(size) / omega, np.zeros((size, size))]]))
    amounts = np.linalg.solve(vectors, np.concatenate((basis @ (system.mass @ ground), np.zeros(size))))
    shapes = ((vectors[:size] * amounts).T @ basis).astype(complex)

    instant = np.abs(lags) < _NEGLIGIBLE * np.abs(lags).max()
    kept = ~instant & (lags.imag <= 0)
    poles = 1 / lags[kept].astype(complex)
    u, rate = shapes[kept] * np.where(poles.imag > 0, 2, 1)[:, None], poles[:, None]
    # An instant pole has s = −g. The velocity holds no g, and the acceleration is Σ u λ² (s + g).
    static, pushed = -shapes[instant].sum(axis=0).real, (rate**2 * u).sum(axis=0).real + ground
    residues = system.outputs(u, rate * u, rate**2 * u)[direction]
    for name, values in residues.items():  # such as the moment at a free end
        residues[name] = values * (np.abs(values).max(axis=0) >= _NEGLIGIBLE * np.abs(values).max())
    return Poles(poles, residues, system.outputs(static, 0 * static, pushed)[direction])

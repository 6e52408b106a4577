"""The steady response of a system to loads that vary as exp(st); s = 0 gives the static one."""

import numpy as np

from simcore.arrays import Array
from simcore.structure.system import System
from simcore.structure.tridiagonal import Tridiagonal


def steady_response(system: System, rates: Array, loads: Array, supports: Array | None = None) -> Array:
    """Displacements [rate, freedom] under `loads`, which are [freedom] or [rate, freedom].

    `supports` [rate, node, 2, node, 2] on the lowest nodes take the place of each plane's springs and dashpots. The
    free-standing part is condensed from the top down, which leaves a small dense system on the supported nodes.
    """
    count, nodes, width, ports = len(rates), system.chain.nodes, system.width, system.ports.ravel()
    diagonal, upper, to_private, to_ports, inverse = system.condensed(np.stack((rates**0, rates, rates**2), axis=1))
    loads = np.broadcast_to(loads * system.free, (count, system.size)).astype(np.result_type(rates, loads))[..., None]
    private = inverse @ loads[:, nodes * width :]
    loads[:, ports] -= to_ports @ private
    loads = loads[:, : nodes * width].reshape(count, nodes, width, 1)

    held = 1 if supports is None else supports.shape[1]
    dense, solved = np.zeros((count, held, width, held, width), loads.dtype), {}
    for plane in system.planes if supports is not None else ():
        first = system.index(plane.direction)[0, 0]
        springs, dashpots = (embedded(soil, held) for soil in (plane.support_stiffness, plane.support_damping))
        dense[:, :, first : first + 2, :, first : first + 2] = supports - springs - np.multiply.outer(rates, dashpots)
    for node in range(nodes - 1, held - 1, -1):
        link = upper[:, node - 1]
        solved[node] = np.linalg.solve(diagonal[:, node], np.concatenate((link.transpose(0, 2, 1), loads[:, node]), 2))
        diagonal[:, node - 1] -= link @ solved[node][..., :-1]
        loads[:, node - 1] -= link @ solved[node][..., -1:]
    for node in range(held):
        dense[:, node, :, node] += diagonal[:, node]
        if node:
            dense[:, node - 1, :, node] += upper[:, node - 1]
            dense[:, node, :, node - 1] += upper[:, node - 1].transpose(0, 2, 1)

    shape, motion = (count, held * width, -1), np.empty_like(loads)
    motion[:, :held] = np.linalg.solve(dense.reshape(shape), loads[:, :held].reshape(shape)).reshape(-1, held, width, 1)
    for node in range(held, nodes):
        motion[:, node] = solved[node][..., -1:] - solved[node][..., :-1] @ motion[:, node - 1]
    chain = motion.reshape(count, -1, 1)
    return np.concatenate((chain, private - to_private @ chain[:, ports]), axis=1)[..., 0]


def static_response(system: System, loads: Array) -> Array:
    """Displacements under static `loads`, both as [..., freedom]."""
    cases = np.atleast_2d(loads)
    return steady_response(system, np.zeros(len(cases)), cases).reshape(loads.shape)


def embedded(matrix: Tridiagonal, count: int) -> Array:
    """[node, 2, node, 2] on the lowest nodes, without twist."""
    lowest = Tridiagonal(matrix.diagonal[:count, :2, :2], matrix.upper[: count - 1, :2, :2])
    return lowest.sparse().toarray().reshape((count, 2) * 2)

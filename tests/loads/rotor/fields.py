"""Writes small TurbSim files."""

import struct

import numpy as np


def write_bts(path, velocities, *, spacing, bottom, speed, dt=0.25, repeats=True, tower=None, title=b"made for a test"):
    """`velocities` are [time, level, column, u or v or w] in m/s, and `tower` is [time, point, u or v or w]."""
    times, levels, columns, _ = velocities.shape
    points = velocities.reshape(times, -1, 3)
    points = points if tower is None else np.concatenate((points, tower), axis=1)
    low, spans = points.min(axis=(0, 1)), np.maximum(np.ptp(points, axis=(0, 1)), 1.0)
    slopes = 65000 / spans
    offsets = -32500 - slopes * low
    counts = levels, columns, points.shape[1] - levels * columns, times
    sizes = spacing, spacing, dt, speed, bottom + spacing * (levels - 1) / 2, bottom
    header = struct.pack(
        "<h4i12fi", 8 if repeats else 7, *counts, *sizes, *np.ravel([slopes, offsets], "F"), len(title)
    )
    path.write_bytes(header + title + np.rint(points * slopes + offsets).astype("<i2").tobytes())
    return path

"""One table written in many layouts gives the same numbers, or a clear error. Nothing is misread in silence."""

import csv
import io
import random

import numpy as np
import pytest
from openpyxl import Workbook

from simcore import InputError, read_record
from simcore.io.readers.soil_tables import read_soil_log
from simcore.notices import collect_readings, collect_warnings

# Each column's names, its units with their sizes, and its values in SI.
LOG = [
    (
        ["thickness", "Layer thickness", "層厚 H", "Thickness h"],
        {"m": 1, "ft": 0.3048, "cm": 0.01},
        [2.5, 7.25, 12, None],
    ),
    (
        ["density", "Bulk density ρ", "湿潤密度"],
        {"kg/m3": 1, "t/m³": 1e3, "pcf": 16.01846337},
        [1750, 1820, 1900, 2100],
    ),
    (["Vs", "shear_wave_velocity", "S波速度 Vs"], {"m/s": 1, "ft/s": 0.3048, "km/s": 1e3}, [130, 185, 260, 600]),
    (["damping", "Damping ratio", "減衰定数 h"], {"%": 0.01}, [0.02, 0.035, 0.03, 0.01]),
]
TITLES = [
    "Borehole B-7",
    "# Surveyed 2019, water table at 2.5 m",
    "Thickness and density of the layers",
    "",
    "地盤調査",
]


def layout(rng):
    """Rows of cells, and what the layout does to them."""
    columns = [(rng.choice(names), *rng.choice(list(units.items())), values) for names, units, values in LOG]
    rng.shuffle(columns)
    place = rng.choice(["round", "square", "row", "bracketed row", "commented row", "title", "footnote", "cells"])
    pattern = {"round": "{} ({})", "square": "{}[{}]"}.get(place, "{}")
    head = [[pattern.format(name, unit) for name, unit, *_ in columns]]
    if place.endswith("row"):
        head.append([f"({unit})" if place == "bracketed row" else unit for _, unit, *_ in columns])
    body = [[None if values[at] is None else values[at] / size for *_, size, values in columns] for at in range(4)]
    if place == "cells":
        body = [
            [value and f"{value!r} {column[1]}" for value, column in zip(row, columns, strict=True)] for row in body
        ]
    if labels := rng.choice([None, ["fill", "#1", "#2", "rock"], ["1", "2", "3", "4"], ["盛土", "T", "M", "基盤"]]):
        head = [[label, *row] for label, row in zip([rng.choice(["No", "Soil"]), None], head, strict=False)]
        body = [[label, *row] for label, row in zip(labels, body, strict=True)]
        if rng.random() < 0.4:
            body.append([rng.choice(["Total", "Average", "合計"]), 21.75, 1800, 200, 2])
    if place == "commented row":
        head[1][0] = f"# {head[1][0] or '-'}"
    if rng.random() < 0.3:
        body.insert(rng.randrange(4), rng.choice([[], ["# stiffer below"]]))
    note = [["Note: " + " and ".join(f"{name} in {unit}" for name, unit, *_ in columns)]]
    titles = [[title] for title in rng.sample(TITLES, rng.randrange(3))]
    return titles + note * (place == "title") + head + body + note * (place == "footnote")


def save(rows, path, rng):
    form = rng.choice([",", ",", ";", "\t", "|", "  ", "xlsx"])
    if form == "xlsx":
        book = Workbook()
        for row in rows:
            book.active.append(row)
        return book.save(path)
    mark = "," if form == ";" else "."
    cells = [
        [f"{cell:.10g}".replace(".", mark) if isinstance(cell, int | float) else cell for cell in row] for row in rows
    ]
    text = io.StringIO()
    if form == "  ":
        text.writelines("   ".join(cell or "-" for cell in row) + "\n" for row in cells)
    else:
        csv.writer(text, delimiter=form, lineterminator=rng.choice(["\n", "\r\n"])).writerows(cells)
    return path.write_bytes(text.getvalue().encode(rng.choice(["utf-8", "utf-8-sig", "utf-16"])))


def test_a_soil_log_in_many_layouts(tmp_path):
    refusals = []
    for seed in range(400):
        rng = random.Random(seed)
        save(layout(rng), tmp_path / "log", rng)
        try:
            with collect_warnings(), collect_readings() as readings:
                layers, rock = read_soil_log(tmp_path / "log")
        except InputError as error:
            refusals.append((seed, error.message))
            continue
        for name, (*_, values) in zip(("thickness", "density", "vs", "damping"), LOG, strict=True):
            read = [row[name] for row in (*layers, rock) if name in row]
            assert read == pytest.approx([value for value in values if value], rel=1e-8), seed
        assert len(readings) == 1
        assert "3 layers, 21.75 m deep, over bedrock" in readings[0]
    assert all("line " in message for _, message in refusals), refusals
    assert len(refusals) < 20, refusals


def test_a_record_in_many_layouts(tmp_path):
    motion = np.round(150 * np.sin(0.2 * np.arange(60) + 0.3), 2)
    for seed in range(150):
        rng = random.Random(seed)
        timed, place = rng.random() < 0.6, rng.choice(["header", "row", "title", "footnote"])
        names, units = ["time", "NS", "EW"][not timed :], ["s", "gal", "gal"][not timed :]
        rows = [[rng.choice(["Station 7, 1995", "# Test motion"])]] + [["dt = 0.02 s"]] * (not timed)
        rows += [["Units: gal"]] * (place == "title")
        rows += [[f"{name} ({unit})" for name, unit in zip(names, units, strict=True)] if place == "header" else names]
        rows += [units] * (place == "row")
        rows += [[0.02 * at, -value / 2, value][not timed :] for at, value in enumerate(motion.tolist())]
        rows += [["# accelerations in gal"]] * (place == "footnote")
        save(rows, tmp_path / "motion", rng)
        record = read_record(tmp_path / "motion", channel="EW")
        assert (record.dt, record.warnings) == (pytest.approx(0.02), ()), seed
        assert record.acceleration == pytest.approx(motion / 100), seed

"""What makes the manual's code quick to run: caps on the size of every study, and stand-ins for a reader's files."""

import os
import shutil

import numpy as np
import pytest
from openpyxl import Workbook
from outputs import write_tower_run

from simcore import Envelope
from simcore.report import page
from simcore.studies.base import Study
from simcore.workflows import jobs
from simcore.workflows.calibration import result as calibration

# The largest value of each key, which also replaces a default of None.
CAPS = {
    "tower.elements": 8,
    "substructure.elements": 4,
    "foundation.elements": 4,
    "wind.samples": 2,
    "wind.duration": 60.0,
    "sea.samples": 2,
    "sea.duration": 200.0,
    "sea.scatter.samples": 1,
    "design.load_cases.seeds": 2,
    "design.load_cases.duration": 60.0,
    "combination.samples": 10_000,
    "combination.maxima.resamples": 100,
    "pedestal.refinement": 0.3,
}
MOST_WAVES = 7  # the fewest that give an 85% quantile
SHORT_WAVES = Envelope(rise=2.0, hold=12.0, decay=0.15, duration=30.0)
BOOTSTRAP_REFITS = 3
THINNEST_SUBLAYER = 10.0  # m
YAWS_OF_A_DESIGN = (0.0, 90.0)
# A class runs few conditions, and takes that for enough.
THINNED_CLASS = {
    "plan.bin_centres": lambda low, high: [11.0],
    "plan.STORM_YAWS": {"6.1": (8.0,), "6.2": (90.0,), "6.3": (20.0,)},
    "plan.Plan._event_speeds": lambda plan: [14.0],
    "plan._GRID_LOSS_TIMES": (5.25,),
    "weather._IDLING_BIN": 50.0,
    "gaps._shortcomings": lambda plan: (),
}


def value_of(section, dotted):
    for name in dotted.split("."):
        section = getattr(section, name, None)
    return section


def with_value(section, dotted, value):
    """A copy that keeps the records already read. A key of a table that the case lacks is left out."""
    name, _, rest = dotted.partition(".")
    if section is None or name not in type(section).model_fields:
        return section
    if rest and getattr(section, name) is None:
        return section
    return section.model_copy(update={name: with_value(getattr(section, name), rest, value) if rest else value})


def capped(case, study):
    changes = {key: min(value_of(case, key) or cap, cap) for key, cap in CAPS.items()}
    if not (case.design and case.design.has_class):  # any other design refuses them
        changes = {key: value for key, value in changes.items() if not key.startswith("design.load_cases")}
    changes["soil.max_sublayer"] = THINNEST_SUBLAYER
    if case.earthquake and case.earthquake.wave_count > MOST_WAVES:
        changes["earthquake.waves"] = MOST_WAVES
    if case.earthquake and case.earthquake.wave_count:
        changes["earthquake.envelope"] = SHORT_WAVES
    if case.wind:
        changes["wind.sweep_yaw_degrees"] = case.wind.sweep_yaw_degrees[:2] or YAWS_OF_A_DESIGN * (study == "design")
    for key, value in changes.items():
        case = with_value(case, key, value)
    return case


@pytest.fixture
def full_size():
    return bool(os.environ.get("SIMCORE_DOCS_FULL"))


@pytest.fixture
def caps(full_size, monkeypatch):
    """Commands and functions take their arguments as written; the case shrinks only as its study starts."""
    if full_size:
        return
    load = Study.load

    def load_capped(study, reference=True):
        run = load(study, reference)
        return lambda case, **options: run(capped(case, study.name), **options)

    monkeypatch.setattr(Study, "load", load_capped)
    monkeypatch.setattr(jobs, "_help_with_waves", lambda case: None)  # it would match the uncapped ensemble
    for name, value in THINNED_CLASS.items():
        monkeypatch.setattr(f"simcore.studies.design.dlc.{name}", value)
    fit = calibration.fit
    monkeypatch.setattr(calibration, "fit", lambda problem, seed, _: fit(problem, seed, BOOTSTRAP_REFITS))


@pytest.fixture
def no_plots(full_size, monkeypatch):
    """Drawing takes most of a small run's time, and tests/report covers it."""
    return lambda: None if full_size else monkeypatch.setattr(page, "_plots", lambda result: [])


@pytest.fixture(scope="session")
def stand_in_folder(tmp_path_factory):
    folder = tmp_path_factory.mktemp("stand-ins")
    time = np.arange(400) * 0.01
    shaking = 0.05 * np.hanning(time.size) * np.random.default_rng(1).standard_normal(time.size)  # g
    column = "\n".join(f"{value:.6e}" for value in shaking)
    peer = "PEER NGA STRONG MOTION DATABASE RECORD\nStand-in\nACCELERATION TIME SERIES IN UNITS OF G\n"
    peer += f"NPTS= {time.size}, DT= .0100 SEC\n{column}"
    files = {
        **dict.fromkeys(("kobe.AT2", "motion.AT2", "knet/first.AT2"), peer),
        "taft.txt": column,
        "station.csv": "time (s),NS (g),EW (g)\n"
        + "\n".join(f"{t:.2f},{a:.6f},{-a:.6f}" for t, a in zip(time, shaking, strict=True)),
        "thrust.csv": "time [s],force [kN]\n0,0\n1,100\n2,0",
        "my-site.csv": "year,Hs (m),wind speed (m/s)\n"
        + "\n".join(f"{1990 + year},{5 + year % 5 * 0.7:.1f},{24 + year % 5 + year % 3 * 2}" for year in range(15)),
        "airfoil.dat": "angle (deg),lift,drag\n-180,0,0.1\n-90,0,1.3\n0,0,0.1\n90,0,1.3\n180,0,0.1",
        **dict.fromkeys(
            ("logs/a01.csv", "logs/a02.csv"),
            "thickness,density,vs,poisson,damping\n15,1800,200,0.45,0.03\n15,1900,300,0.45,0.03\n,2100,500,0.4,0.02",
        ),
    }
    for name, text in files.items():
        (folder / name).parent.mkdir(exist_ok=True)
        (folder / name).write_text(text + "\n")
    for name in ("08.outb", "12.outb", "18.outb"):
        write_tower_run(folder / name)
    log = [("thickness", "density", "vs", "damping"), (5, 1800, 200, 0.03), (None, 2100, 500, 0.02)]
    sheets = {
        "motions.xlsx": ("Kobe", [("time (s)", "acceleration (g)"), *zip(time, shaking, strict=True)]),
        "site.xlsx": ("B-1", log),
    }
    for name, (title, rows) in sheets.items():
        book = Workbook()
        book.active.title = title
        for row in rows:
            book.active.append(row)
        book.save(folder / name)
    return folder


@pytest.fixture
def stand_ins(stand_in_folder, tmp_path):
    shutil.copytree(stand_in_folder, tmp_path, dirs_exist_ok=True)

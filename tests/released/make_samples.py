"""Write samples of the current format: `python tests/released/make_samples.py [FOLDER]`, once for each release.

A sample that exists is never written again, since it stands for the files that users hold.
"""

import json
import sys
from pathlib import Path

import simcore
from simcore import load_case
from simcore.results.hdf5 import FORMAT_VERSION

SMALL = {"tower.elements": 8}
SAMPLES = {
    "seismic": lambda: simcore.seismic(load_case("onshore-2mw", SMALL), waves=2),
    "damper": lambda: simcore.seismic(
        load_case("onshore-2mw", SMALL | {"dampers": [{"elevation": 67.0, "mass": 3000.0}]}), waves=2
    ),
    "monopile": lambda: simcore.seismic(load_case("monopile-3mw", SMALL), waves=1),
    "wind": lambda: simcore.wind(load_case("stall-400kw", SMALL | {"wind.duration": 60}), samples=2),
    "sea": lambda: simcore.sea(load_case("monopile-3mw", SMALL | {"sea.duration": 300}), samples=2),
    "rotor": lambda: simcore.seismic(
        load_case("nrel-5mw", SMALL | {"turbine.rotor.flexible": True, "operation": {"wind_speed": 11.4, "rpm": 12.1}}),
        waves=1,
    ),
    "pushover": lambda: simcore.pushover(load_case("monopile-3mw-p-y", SMALL), height=30.0, loads=[2e6, 0.0]),
    "design": lambda: simcore.design(load_case("design-onshore", SMALL | {"wind": None}), waves=1),
    "combine": lambda: simcore.combine("genkai-sea", samples=10_000),
    "pedestal": lambda: simcore.pedestal(load_case("pedestal-2mw", {"pedestal.refinement": 0.5}), moment=2e7),
}


def write_samples(folder):
    for name, run in SAMPLES.items():
        if not (path := folder / f"{name}.h5").exists():
            result = run()
            result.save(path)
            path.with_suffix(".json").write_text(json.dumps(result.to_dict(), ensure_ascii=False), encoding="utf-8")
            print(f"{path}: {path.stat().st_size // 1024} KiB")


if __name__ == "__main__":
    write_samples(Path(sys.argv[1]) if sys.argv[1:] else Path(__file__).parent / f"v{FORMAT_VERSION}")

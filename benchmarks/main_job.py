"""The whole `simcore seismic onshore-2mw` process, report included: with nothing compiled, then warm."""

import os
import tempfile

from benchmarks.harness import Budget, measure_command


def run() -> list[Budget]:
    with tempfile.TemporaryDirectory() as folder:
        environment = os.environ | {"NUMBA_CACHE_DIR": folder}
        cold, *warm = (measure_command("seismic", "onshore-2mw", env=environment) for _ in range(6))
    return [
        Budget("Main job, compilation on the first run", [cold.seconds - min(one.seconds for one in warm)], 15, "s"),
        Budget("Main job, warm", [one.seconds for one in warm], 4, "s"),
        Budget("Main job, memory", [one.megabytes for one in warm], 500, "MB"),
    ]

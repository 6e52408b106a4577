"""A maker's controller, as a small DISCON library that is compiled here."""

import json
import shutil
import subprocess
import sys

import pytest

import simcore
from simcore.errors import ConvergenceError, InputError

# Below the rated wind it is the tuned law, with the filter's state in a global variable. Its input holds three numbers:
# k at the generator, the filter's corner, and the time at which it gives up. Loading it leaves a mark.
SOURCE = r"""
#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
static float k, corner, ends, filtered;
__attribute__((constructor)) static void mark(void) { fclose(fopen(MARK, "w")); }
void DISCON(float *swap, int *fail, char *input, char *output, char *message) {
    if (swap[0] == 0) {
        FILE *file = fopen(input, "r");
        if (!file) { *fail = -1; strcpy(message, "no constants"); return; }
        fscanf(file, "%f %f %f", &k, &corner, &ends);
        fclose(file);
        if (ends < 0) { fputs("STOP", stderr); exit(0); }
        puts("A banner");
        filtered = swap[19];
    }
    if (swap[1] > ends) { *fail = -1; strcpy(message, "tired"); }
    filtered = swap[19] + expf(-swap[2] * corner) * (filtered - swap[19]);
    swap[46] = k * filtered * filtered;
    swap[44] = 0;
}
"""
WIND = {"wind_speed": 9.3, "turbulence": 0.03, "shear_exponent": 0.2, "duration": 30.0, "samples": 5}
CASE = simcore.load_case("nrel-5mw", {"operation": WIND, "tower.elements": 10, "analysis.time_step": 0.025})


@pytest.fixture(scope="module")
def built_in():
    return simcore.operate(CASE, workers=1)


@pytest.fixture(scope="module")
def folder(tmp_path_factory, built_in):
    if not (compiler := shutil.which("cc")):
        pytest.skip("there is no C compiler")
    path, law = tmp_path_factory.mktemp("controller"), built_in.summary["controller"]
    (path / "discon.c").write_text(SOURCE)
    subprocess.run(
        [compiler, "-shared", "-fPIC", f'-DMARK="{path / "loaded"}"', "-o", "discon.so", "discon.c", "-lm"],
        cwd=path,
        check=True,
    )
    for name, (share, ends) in {
        "good": (1, 1e9),
        "tired": (1, 40),
        "slack": (0, 1e9),
        "fatal": (1, -1),
        "wild": (float("nan"), 1e9),
    }.items():
        (path / f"{name}.in").write_text(f"{share * law['region2_k']} {law['filter_corner']} {ends}")
    return path


def test_each_run_has_a_copy_of_its_own_and_matches_the_same_law_built_in(folder, built_in):
    result = simcore.operate(CASE, controller=folder / "discon.so", controller_input=folder / "good.in", workers=2)
    for name in ("base_moment", "power", "base_moment_del"):
        assert result.reference[name].values == pytest.approx(built_in.reference[name].values, rel=1e-4)
    assert result.summary["controller"] == {"library": "discon.so", "input": "good.in"}


def test_its_banner_stays_out_of_the_json_and_no_file_can_load_it(folder, cli):
    library = folder / "discon.so"
    flags = ["--set", "operation.duration=5", "--samples", "1", "--json", "--workers", "1"]
    command = [
        "operate",
        "nrel-5mw",
        "--wind-speed",
        "9",
        "--controller",
        library,
        "--controller-input",
        folder / "good.in",
    ]
    run = subprocess.run(
        [sys.executable, "-m", "simcore", *command, *flags, "--out", folder / "out"], capture_output=True, text=True
    )
    assert json.loads(run.stdout)["controller"]["library"] == "discon.so" and "A banner" in run.stderr

    fresh = shutil.copy(library, folder / "fresh.so")
    (folder / "loaded").unlink()
    for key in (
        "turbine.controller.library",
        "turbine.controller.file",
        "turbine.controller",
        "operation.controller",
        "operation.wind_file",
    ):
        assert cli("operate", "nrel-5mw", "--set", f"{key}={fresh}", *flags).status == 2
    assert cli("report", folder / "out").status == 0
    again = simcore.operate(simcore.load_result(folder / "out").case, workers=1)
    assert "library" not in again.summary["controller"] and not (folder / "loaded").exists()


@pytest.mark.parametrize(
    ("library", "given", "kind", "message"),
    [
        ("discon.so", None, InputError, 'refused to start: "no constants"'),
        ("discon.so", "absent.in", InputError, "is not a file"),
        ("discon.c", "good.in", InputError, "cannot be loaded"),
        (None, "good.in", InputError, "Add --controller"),
        ("discon.so", "fatal.in", InputError, "ended its program in its first call: STOP"),
        ("discon.so", "wild.in", ConvergenceError, "no longer numbers"),
        ("discon.so", "tired.in", ConvergenceError, 'gave up: "tired"'),
        ("discon.so", "slack.in", ConvergenceError, "cannot hold the speed"),
    ],
)
def test_a_library_that_fails_gives_no_load(folder, library, given, kind, message):
    with pytest.raises(kind, match=message):
        simcore.operate(
            CASE, controller=library and folder / library, controller_input=given and folder / given, workers=1
        )

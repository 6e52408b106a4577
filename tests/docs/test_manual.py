"""The manual's examples run, and so do the code blocks of every page: in order, in one process and a folder for each.

    sh                    Each `simcore` line runs. It must exit with 0, or with 1 where its comment says "exits 1".
    python                It runs, with the names of the page's earlier blocks.
    title="NAME"          It is written to that file, or appended to it if the title is "Add to NAME".
    other toml            It is loaded as part of a bundled case.
    a comment "Not run"   Only its flags, or its Python, are parsed.

For the pages, conftest.py caps ensembles, durations and meshes, and reports have no plots. Small generated files stand
in for a reader's own records.
"""

import re
import runpy
import shlex
import sys
import tomllib
from pathlib import Path
from typing import NamedTuple

import pytest
from typer.main import get_command

import simcore
from simcore.cli.main import build_app

ROOT = Path(__file__).parents[2]
DOCS = ROOT / "docs"
PAGES = [ROOT / "README.md", *sorted(DOCS.rglob("*.md"))]
EXAMPLES = sorted((DOCS / "examples").glob("*.py"))
NOT_RUN = "# Not run"
OTHER_PROGRAMS = ("", "pip", "python", "chromium", "dask")  # not run, and nor are the scripts
TOO_SLOW = (
    "calibrate damping-refit",
    "seismic monopile-3mw-p-y --compare-springs",
    "size design-onshore",
)  # only their flags are parsed

# The bundled case that a page's fragments of TOML go into; onshore-2mw for the others.
BASE_CASES = {
    "monopile.md": "monopile-3mw",
    "yielding-soil.md": "monopile-3mw-p-y",
    "soil.md": "onshore-2mw-on-soil",
    "sea.md": "monopile-3mw",
    "fatigue.md": "monopile-3mw",
    "rotor.md": "nrel-5mw",
    "operation.md": "nrel-5mw",
    "combination.md": "genkai-sea",
    "pedestal.md": "pedestal-2mw",
    "design.md": "design-onshore",
    "turbine-class.md": "design-class",
}
# Pages that go on with the tutorial's files.
AFTER_TUTORIAL = {"tutorial.md": ("calibration.md", "check.md", "formulas.md")}


class Block(NamedTuple):
    language: str
    title: str
    code: str


def blocks_of(page):
    fences = re.findall(r'(?ms)^```(\w*)(?: title="([^"]+)")?\n(.*?)^```$', page.read_text(encoding="utf-8"))
    return [Block(*fence) for fence in fences]


def parse_flags(arguments):
    """Raises for an unknown command or flag."""
    command = get_command(build_app()).commands[arguments[0]]
    command.make_context(arguments[0], arguments[1:])


def run_shell(code, cli):
    """What the last command printed."""
    printed = ""
    for line in code.replace("\\\n", " ").splitlines():
        program, *arguments = shlex.split(line, comments=True) or [""]
        if program not in ("simcore", "scripts/simcore"):
            assert program in OTHER_PROGRAMS or (ROOT / program).is_file(), f"No such program: {line}"
        elif NOT_RUN in line or code.startswith(NOT_RUN) or " ".join(arguments) in TOO_SLOW:
            parse_flags(arguments)
        else:
            target = arguments[arguments.index(">") + 1] if ">" in arguments else None
            run = cli(*arguments[: -2 if target else None])
            assert run.status == ("exits 1" in line), f"{line}\n{run.err}"
            if target:
                Path(target).write_text(run.out, encoding="utf-8")
            printed = run.out + run.err
    return printed


def load_fragment(code, page):
    """Set the fragment's keys in the page's base case, as --set would."""
    changes = {}
    for name, value in tomllib.loads(code).items():
        changes |= {f"{name}.{key}": item for key, item in value.items()} if isinstance(value, dict) else {name: value}
    if "sea.components" in changes:  # they take the place of the spectrum
        changes |= {"sea.significant_height": None, "sea.peak_period": None}
    simcore.load_case(BASE_CASES.get(page.name, "onshore-2mw"), changes)


def run_page(page, cli, compare_output):
    names, printed = {}, ""
    for language, title, code in reversed(blocks_of(page)):
        if language == "csv" and title:  # a page may show a table after the command that reads it
            Path(title).write_text(code, encoding="utf-8")
    for language, title, code in blocks_of(page):
        if title:
            mode = "a" if title.startswith("Add to ") else "w"
            with Path(title.removeprefix("Add to ")).open(mode, encoding="utf-8") as file:
                file.write(code)
        elif language == "sh":
            printed = run_shell(code, cli)
        elif language == "python":
            program = compile(code, f"a block of {page.name}", "exec")
            if not code.startswith(NOT_RUN):
                exec(program, names)
        elif language == "toml":
            tomllib.loads(code) if code.startswith(NOT_RUN) else load_fragment(code, page)
        else:
            assert language in ("text", "csv"), f"Give this block its language:\n{code}"
            for line in code.splitlines() if compare_output and language == "text" else ():
                assert " ".join(line.removesuffix("…").split()) in " ".join(printed.split()), printed


def first_pages():
    followers = {name for names in AFTER_TUTORIAL.values() for name in names}
    return [page for page in PAGES if blocks_of(page) and page.name not in followers]


@pytest.mark.parametrize("page", first_pages(), ids=lambda page: page.stem)
def test_the_blocks_of_a_page_run(page, cli, caps, stand_ins, no_plots, full_size, monkeypatch, tmp_path):
    monkeypatch.syspath_prepend(tmp_path)
    if not any("simcore.figures" in block.code for block in blocks_of(page)):
        no_plots()
    run_page(page, cli, compare_output=full_size)
    for name in AFTER_TUTORIAL.get(page.name, ()):
        run_page(DOCS / name, cli, compare_output=full_size)
    sys.modules.pop("mine", None)


@pytest.mark.parametrize("script", EXAMPLES, ids=lambda script: script.stem)
def test_an_example_runs_in_an_empty_folder(script, no_plots, tmp_path, monkeypatch, capsys):
    no_plots()
    monkeypatch.chdir(tmp_path)
    runpy.run_path(str(script), run_name="__main__")
    printed = capsys.readouterr().out
    assert re.search(PRINTED[script.stem], printed), printed
    assert f"]({script.name})" in (DOCS / "examples" / "README.md").read_text(encoding="utf-8")


# Examples run at their full size.
PRINTED = {
    "own_tower": r"Tower mass: 136\.6 t\n 0\.43\d Hz",
    "earthquake_loads": r"rsm-eurocode +-2\d%",
    "own_record": r"Peak top displacement: 0\.6\d m",
    "tuned_damper": r"6000 kg: base moment -[45]\d%",
    "storm_by_yaw": r"Governing yaw: 0°",
    "pile_pushover": r"0 MN: 5\.\d mm",
    "wave_fatigue": r"Life: [12]\d\d years",
    "thinnest_wall": r"20 mm: fail, buckling at 1\.0\d\n22 mm: pass",
}


def test_a_wrong_command_or_key_fails(cli):
    with pytest.raises(AssertionError):
        run_shell("simcore modes onshore-2mw --no-such-flag", cli)
    with pytest.raises(Exception, match="No such option"):
        run_shell(f"simcore modes onshore-2mw --no-such-flag  {NOT_RUN}", cli)
    with pytest.raises(simcore.InputError):
        load_fragment("[tower]\nelemnts = 3", DOCS / "cases.md")


def test_the_api_page_lists_exactly_the_public_names():
    first_cells = re.findall(r"(?m)^\| (`.*?) \|", (DOCS / "api.md").read_text(encoding="utf-8"))
    assert sorted(re.findall(r"`(\w+)`", " ".join(first_cells))) == sorted(simcore.__all__)


def test_the_citation_has_the_version():
    assert f"\nversion: {simcore.__version__}\n" in (ROOT / "CITATION.cff").read_text(encoding="utf-8")

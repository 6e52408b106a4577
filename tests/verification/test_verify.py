import json
import math
import re
from dataclasses import replace
from importlib import import_module

import numpy as np
import pytest
from hypothesis import given as for_all, strategies as st

import simcore
from verification import pedestal, seismic, settings
from verification.__main__ import PAPERS, main
from verification.findings import Finding, Row, above, assumed, below, printed, sampled, within


@pytest.fixture
def verify(capsys, tmp_path, monkeypatch):
    """The command in a scratch folder, with no ../shared/records."""
    monkeypatch.chdir(tmp_path)
    monkeypatch.setattr(settings, "RECORDS", tmp_path / "absent")

    def run(*arguments):
        return main(["--workers", "1", "--out", "out", *map(str, arguments)]), *capsys.readouterr()

    return run


@pytest.fixture
def only(monkeypatch):
    """Cut a paper down to some of its entries."""

    def keep(module, *labels, **changes):
        entries = [replace(entry, **changes) for entry in module.paper.entries if entry.label in labels]
        assert len(entries) == len(labels)
        monkeypatch.setattr(module, "paper", replace(module.paper, entries=entries))

    return keep


def record_file(path):
    time = np.arange(3000) * 0.01
    np.savetxt(path, np.random.default_rng(3).standard_normal(time.size) * np.sin(np.pi * time / 30) ** 2)
    return path


@pytest.mark.parametrize(
    ("name", "tables", "figures"),
    [("seismic", 8, 11), ("monopile", 2, 21), ("combination", 3, 14), ("pedestal", 5, 12), ("wind", 1, 7)],
)
def test_every_table_and_figure_is_listed_once(name, tables, figures):
    assert name in PAPERS
    found = {"Table": [], "Fig": []}
    for entry in import_module(f"verification.{name}").paper.entries:
        for kind, numbers in re.findall(r"(Table|Fig)s?\.? ([\d–, ]+)", entry.label):
            for first, last in re.findall(r"(\d+)(?:–(\d+))?", numbers):
                found[kind] += range(int(first), int(last or first) + 1)
    assert sorted(found["Table"]) == list(range(1, tables + 1))
    assert sorted(found["Fig"]) == list(range(1, figures + 1))


def test_tolerances_follow_the_printed_digits():
    assert (printed("2.904").low, printed("2.904").high) == pytest.approx((2.903, 2.905))
    assert printed("714").high == 715
    assert assumed("6.40e8").high == pytest.approx(6.4e8 * 1.05 + 0.005e8)


@for_all(st.floats(-5, 5), st.floats(0, 1))
def test_a_value_holds_when_its_interval_reaches_the_range(value, error):
    gap = abs(value) - 1 - 1.96 * error
    if abs(gap) > 1e-9:
        assert Row("", within("0", 1, "printed"), *sampled(value, error)).holds == (gap < 0)


def test_a_claim_gets_no_help_from_its_interval_and_nan_never_holds():
    assert not Row("", above(), *sampled(0.99, 0.5)).holds
    assert not Row("", below(), 1.0).holds
    assert not Row("", printed("1.3"), *sampled(1.0, 0.5), differs="known").holds
    assert not Row("", above(), math.inf).holds
    assert Row("", printed("1"), math.nan).regressed


def test_listed_differences_pass_and_the_report_stands_alone(verify, only, tmp_path):
    only(pedestal, "Fig. 3", "Table 5", "Fig. 12, Eq. 12")
    status, out, _ = verify("pedestal", "--quick", "--json")
    found = json.loads(out)
    assert (status, found["ok"]) == (0, True)
    assert [entry["verdict"] for entry in found["entries"]] == ["nothing to compare", "skipped", "differs"]
    assert "skipped: pedestal Table 5" in found["notes"][-1]
    text, inferred = found["entries"][2]["rows"][1::2]
    assert (text["verdict"], "b = d" in text["cause"]) == ("differs", True)
    assert (inferred["verdict"], inferred["calibration"]) == ("reproduced", True)
    page = (tmp_path / found["files"]["report"]).read_text()
    assert "reproduced (calibration)" in page
    assert {link[:5] for link in re.findall(r'(?:src|href)="([^"]*)', page)} == {"data:", "#entr"}
    assert json.loads((tmp_path / found["files"]["results"]).read_text()) == found


def test_a_wrong_damping_correction_exits_1(verify, only, monkeypatch, tmp_path):
    from simcore.formulas.seismic.catalogue import rsm_proposed

    only(seismic, "Table 7")
    status, out, _ = verify("seismic", "--quick")
    assert status == 0
    assert "All phases are random" in out

    monkeypatch.setitem(rsm_proposed.__kwdefaults__, "low_constant", 0.6)  # loads 11% higher
    status, out, _ = verify("seismic", "--quick")
    assert status == 1
    assert "FAILED: seismic, Table 7, Eurocode / proposed, base moment, 500 kW" in out
    assert "listed as reproduced, but" in (tmp_path / "out/report.html").read_text()


def test_a_result_that_did_not_converge_exits_1(verify, only, monkeypatch):
    real = simcore.pedestal
    monkeypatch.setattr(simcore, "pedestal", lambda *a, **k: replace(real(*a, **k), failures=["no peak"]))
    only(pedestal, "Fig. 3", "Fig. 9")
    status, out, _ = verify("pedestal")
    assert status == 1
    assert "Fig. 9 failed to run: ConvergenceError: no peak" in out


def test_an_entry_that_loses_its_rows_exits_1(verify, only):
    only(pedestal, "Fig. 9", regenerate=lambda runs: Finding())
    assert verify("pedestal")[0] == 1


def test_named_phases_reach_the_waves_and_stay_text(verify, only, tmp_path):
    only(seismic, "Table 7", regenerate=lambda runs: Finding([Row("", printed("1.0"), _phases(runs))]))
    status, out, _ = verify("seismic", "--phase", record_file(tmp_path / "<b>.txt"), "--unit", "g", "--dt", "0.01")
    assert status == 0
    assert "Observed phases: <b>.txt" in out
    assert "&lt;b&gt;.txt" in (tmp_path / "out/report.html").read_text()


def _phases(runs):
    return len(runs.case("2 MW").earthquake.phases)


def test_the_usual_phases_are_read_in_their_units(shared):
    records, note = settings.observed_phases([], {})
    assert [record.pga for record in records] == pytest.approx([3.4199, 1.768, 8.181, 0.28821], rel=1e-3)
    assert "Hachinohe" in note


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        (["quake"], "no paper 'quake'"),
        (["--phase", "missing.AT2"], "missing.AT2"),
        (["--phase", "bare.txt"], "bare.txt"),
        (["wind", "--phase", "bare.txt"], "only on seismic and monopile"),
        (["--unit", "g"], "--unit applies"),
        (["--seed", "-1"], "--seed"),
        (["--workers", "0"], "--workers"),
        (["--out", "bare.txt/report"], "cannot be written"),
    ],
)
def test_bad_input_exits_2_and_writes_nothing(verify, tmp_path, arguments, message):
    record_file(tmp_path / "bare.txt")
    status, out, err = verify(*arguments)
    assert (status, out) == (2, "")
    assert message in err
    assert len(err.splitlines()) == 1
    assert not (tmp_path / "out").exists()

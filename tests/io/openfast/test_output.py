import json

import numpy as np
import pytest
from outputs import write_binary, write_text

import simcore
from simcore.io.openfast.output import read_output

TIME = 30 + 0.05 * np.arange(41)
CHANNELS = {"TwrBsMyt": ("kN-m", 5e4 + 1e4 * np.sin(TIME)), "GenPwr": ("kW", 4e3 + 100 * np.cos(TIME))}


@pytest.mark.parametrize("layout", ["text", 1, 2, 3, 4])
def test_every_layout(tmp_path, layout):
    if layout == "text":
        path = write_text(tmp_path / "run.out", TIME, CHANNELS)
    else:
        path = write_binary(tmp_path / "run.outb", TIME, CHANNELS, layout)
    output = read_output(path)
    assert output.time == pytest.approx(TIME)
    for name, (unit, values) in CHANNELS.items():
        assert output.channel(name.upper()) == (pytest.approx(values, rel=1e-5), unit)


@pytest.mark.parametrize("layout", [1, 2, 3, 4])
def test_the_layouts_are_those_of_openfast_io(tmp_path, layout):
    peer = pytest.importorskip("openfast_io.FAST_output_reader")
    path = write_binary(tmp_path / "run.outb", TIME, CHANNELS, layout)
    data, output = peer.load_binary_output(path)[0], read_output(path)
    assert np.column_stack([output.time, *(output.channel(name)[0] for name in CHANNELS)]) == pytest.approx(data)


@pytest.mark.parametrize(("file", "values"), [("binary", "channels"), ("text", "channels_from_text")])
def test_real_outputs_give_their_expected_values(shared, file, values):
    cases = json.loads((shared / "operation" / "expected-operation.json").read_text())["cases"]
    case = next(case for case in cases if "elastodyn" in case)
    for channel, expected in case["expected"][values].items():
        summary = simcore.fatigue(shared / "operation" / case[file], channel=channel).summary
        assert {name: summary[name] for name in expected} == pytest.approx(expected, rel=1e-4, abs=1e-4), channel


def test_a_binary_file_that_is_cut_anywhere_is_refused(tmp_path):
    content = write_binary(path := tmp_path / "run.outb", TIME, CHANNELS).read_bytes()
    for length in range(len(content)):
        path.write_bytes(content[:length])
        with pytest.raises(simcore.InputError, match=r"run.outb: is truncated"):
            simcore.fatigue(path, channel="GenPwr")


def test_a_text_file_that_is_cut_within_a_row_is_refused(tmp_path):
    text = write_text(path := tmp_path / "run.out", TIME, CHANNELS).read_text()
    for length in range(text.rindex("32.0000") + 1, len(text) - 1):
        path.write_text(text[:length])
        with pytest.raises(simcore.InputError, match=r"is truncated: line 49"):
            simcore.fatigue(path, channel="TwrBsMyt")
    path.write_text(text[:-1])
    assert simcore.fatigue(path, channel="TwrBsMyt").summary["samples"] == 41


def test_only_the_chosen_channel_must_be_sound(tmp_path):
    broken = {"Wave1Elev": ("INVALID", 0 * TIME), "RootMyb1": ("kN-m", np.where(TIME > 31, np.nan, 1.0))}
    path = write_text(tmp_path / "run.out", TIME, CHANNELS | broken)
    assert simcore.fatigue(path, channel="GenPwr").summary["max"] == pytest.approx(4.1e6, rel=1e-4)
    for channel, message in {
        "Wave1Elev": "marks Wave1Elev as invalid",
        "RootMyb1": "RootMyb1 is not a number at 31.05 s",
        "TwrBsMy": "has no channel 'TwrBsMy'. Did you mean TwrBsMyt?",
        None: "has 4 channels. Choose one with --channel: TwrBsMyt, GenPwr",
    }.items():
        with pytest.raises(simcore.InputError, match=message):
            simcore.fatigue(path, channel=channel)

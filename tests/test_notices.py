import pytest

import simcore
from simcore.notices import Idle, Implausible


def test_an_overloaded_pedestal_is_the_first_warning_and_an_idle_key_the_last():
    changes = {"pedestal.demand": 1e9, "pedestal.bearing_strength": 4e7, "pedestal.concrete_strength": 60e6}
    warnings = simcore.pedestal(simcore.load_case("pedestal-2mw").replace(changes), reference=False).warnings
    assert "demand exceeds" in warnings[0] and "no effect" in warnings[-1]
    assert any("outside the formula's range" in warning for warning in warnings[1:-1])
    assert {type(warning) for warning in warnings} == {str}


def test_cautions_about_inputs_carry_their_rank():
    storm = simcore.load_case("stall-400kw").replace({"wind.basic_speed": 80.0})
    pedestal = simcore.load_case("pedestal-2mw").replace({"pedestal.bearing_strength": 4e7})
    assert [type(caution) for caution in (*storm.wind.cautions(), *pedestal.pedestal.cautions())] == [Implausible, Idle]


@pytest.mark.parametrize(
    "command",
    [
        "modes x{}",
        "modes onshore-2mw --set a{}=1",
        "modes onshore-2mw --set name=n{} --set name=m{} --out o{}",
        "init i{}.toml",
        "report o{}",
    ],
)
def test_escape_codes_in_arguments_do_not_reach_the_terminal(cli, command):
    run = cli(*command.replace("{}", "\x1b[31m").split())
    assert "31m" in run.out + run.err and "\x1b" not in run.out + run.err

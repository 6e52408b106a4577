import numpy as np
import pytest

import simcore

try:
    from verification.opensees import Model
except (ImportError, RuntimeError) as error:
    pytest.skip(f"OpenSeesPy is not usable here: {error}", allow_module_level=True)

STEP = 0.005
ECCENTRIC = {"turbine.eccentricity": 1.2, "turbine.yaw_inertia": 4e6, "turbine.rotary_inertia": 3e6}
EULER = {"tower.element": "euler"}  # OpenSees has no corotational Timoshenko element
HUB = {"turbine.hub_height": 69.0}
P_DELTA, LARGE = (EULER | {"analysis.geometry": name} for name in ("p-delta", "large-displacement"))


def strong_part(shared, name, scale=1.0):
    record = simcore.read_record(shared / "records" / name)
    return simcore.Record(name, record.dt, scale * np.append(0.0, record.acceleration[:1400]))


@pytest.mark.parametrize(
    ("changes", "axes", "scale"),
    [
        pytest.param(HUB | {"turbine.rotary_inertia": 3e6}, (0,), 1, id="linear"),
        pytest.param({"analysis.beta": 0.3025, "analysis.gamma": 0.6}, (0,), 1, id="numerical-damping"),
        pytest.param(P_DELTA | HUB, (0,), 1, id="p-delta"),
        pytest.param(LARGE | HUB, (0,), 1, id="large-displacement"),
        pytest.param(LARGE | {"foundation": {"type": "fixed"}}, (0,), 30, id="large-displacement-far"),
        pytest.param(ECCENTRIC | HUB, (1,), 1, id="torsion"),
        pytest.param(ECCENTRIC | LARGE | HUB, (1,), 1, id="torsion-large-displacement"),
        pytest.param(HUB, (0, 1), 1, id="two-directions"),
    ],
)
def test_peaks_agree_within_one_percent(shared, changes, axes, scale):
    direction = {(0,): "fore-aft", (1,): "side-to-side", (0, 1): "both"}[axes]
    settings = {"tower.elements": 20, "analysis.time_step": STEP, "earthquake.direction": direction}
    case = simcore.load_case(shared / "cases" / "tower-2mw-sway-rocking.toml", settings | changes)
    records = [strong_part(shared, name, scale) for name in ("RSN6_IMPVALL_ELC180.AT2", "NIS090.AT2")[: len(axes)]]
    ours, peer = simcore.seismic(case, records=records), Model(case, axes)
    assert ours.modes.periods[0] == pytest.approx(peer.periods[0], rel=0.005)
    theirs = peer.peaks(records, STEP)
    assert {name: ours.reference[name].value for name in theirs} == pytest.approx(theirs, rel=0.01)

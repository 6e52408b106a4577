"""The time history that every earthquake report shows, from each solver."""

import numpy as np
import pytest

import simcore

CASES = {
    "modal route": ("onshore-2mw", {}),
    "both directions": ("onshore-2mw", {"earthquake.direction": "both"}),
    "time loop": ("onshore-2mw", {"analysis.solver": "direct", "earthquake.direction": "side-to-side"}),
    "large displacement": ("onshore-500kw", {"analysis.geometry": "large-displacement", "tower.elements": 10}),
    "pile": ("monopile-3mw", {"foundation.springs": "francis"}),
    "frequency domain": ("monopile-3mw", {"foundation.springs": "thin-layer-3d"}),
}


@pytest.mark.parametrize("solver", CASES)
def test_the_example_is_the_history_of_the_motion_with_the_largest_base_moment(solver):
    name, changes = CASES[solver]
    case = simcore.load_case(
        name, changes | {"earthquake.envelope": {"rise": 2.0, "hold": 12.0, "duration": 30.0, "decay": 0.2}}
    )
    result, kept = (simcore.seismic(case, waves=2, histories=histories) for histories in (False, True))
    worst = int(result.reference["base_moment"].values.argmax())
    assert result.summary["example_motion"] == result.summary["motions"][worst]
    for quantity in ("base_moment", "ground_acceleration"):
        histories = [data.values[worst] for key, data in kept.arrays.items() if key.startswith(f"history_{quantity}")]
        example = result.arrays[f"example_{quantity}"].values
        for plane in example:
            length = min(len(plane), np.isfinite(histories[0]).sum())
            errors = [np.abs(plane[1:length] - history[1:length]).max() for history in histories]
            assert min(errors) < 2e-3 * np.abs(plane).max()
    drawn = np.linalg.norm(result.arrays["example_base_moment"].values, axis=0).max()
    assert drawn == pytest.approx(result.reference["base_moment"].values[worst], rel=0.01)


def test_the_example_is_found_across_batches():
    result = simcore.seismic("onshore-500kw", waves=30)
    peak = np.abs(result.arrays["example_base_moment"].values).max()
    assert peak == pytest.approx(result.reference["base_moment"].values.max(), rel=0.005)
    assert "time_history" in simcore.figures(result)

"""Seabed moments of the flexible structure in a random sea and a storm: simulated, or by the spectral formula."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Any

from simcore.case.loads.combination import Morison
from simcore.case.loads.sea import Components, Sea
from simcore.case.model import Case, needed
from simcore.formulas.weather.sea import spectral
from simcore.formulas.weather.wind import peak_moment
from simcore.loads.morison import usual_waves
from simcore.loads.sea_state import wave_heading
from simcore.results.model import Quantity
from simcore.simulation.conditions import Condition, only
from simcore.simulation.ensemble import Simulation, run_together
from simcore.simulation.model import Structure
from simcore.structure.chain import WATER_DENSITY

SEA_STATE_DURATION = 10_800.0  # s, for which the design wave's 1.86 Hs stands
SEA_RECORDS, STORM_RECORDS = 12, 32
_CALM = Sea(components=Components(repeat_period=10.0, harmonic=(1,), amplitude=(0.0,)))


@dataclass(frozen=True, eq=False)
class DynamicResponse:
    """`yawed` holds the case at each of its yaws, and `hub_ratio` is the hub's speed over that of the climate."""

    yawed: Sequence[Case]
    structure: Structure
    morison: Morison
    hub_ratio: float
    given_sea: Sea | None  # whose coefficients, current, headings and spectrum are used

    @cached_property
    def sea(self) -> Sea:
        """Keys of [combination.morison] take the place of those of [sea]."""
        sea = self.given_sea or Sea.model_construct()
        denser = self.morison.water_density / WATER_DENSITY
        changes: dict[str, Any] = {"components": None, "scatter": None}
        for name in ("drag", "inertia"):
            value = getattr(self.morison if name in self.morison.model_fields_set else sea, name)
            changes[name] = value if isinstance(value, str) else value * denser
        return sea.model_copy(update=changes | {"duration": sea.duration or SEA_STATE_DURATION})

    def _storm(self, speed: float) -> Case:
        """The parked case in a storm of this speed, at the yaw that the gust factor finds worst."""
        hub_speed = self.hub_ratio * speed
        case = max(self.yawed, key=lambda yawed: peak_moment(yawed, self.structure.modes, 0.0, hub_speed))
        wind = needed(case.wind, "[wind]").model_copy(update={"hub_speed": hub_speed, "basic_speed": None})
        return case.model_copy(update={"wind": wind, "operation": None})

    def seas(self, height: float, case: Case | None = None) -> dict[float, Case]:
        """The waves alone at each peak period, by the mean peak that the spectral formula gives them."""
        case = (case or self.yawed[0]).model_copy(update={"sea": self.sea, "operation": None})
        usual = [wave.period for wave in usual_waves(height, case.foundation.water_depth)]
        state = {"significant_height": height, "wave_heading_degrees": wave_heading(case)}
        cases = [
            case.model_copy(update={"wind": None, "sea": self.sea.model_copy(update=state | {"peak_period": period})})
            for period in ([self.morison.period] if self.morison.period else usual)
        ]
        return {spectral(one, self.structure.modes)["seabed_moment"]: one for one in cases}

    def _worst_sea(self, height: float, case: Case | None = None) -> Case:
        seas = self.seas(height, case)
        return seas[max(seas)]

    def _mean_peak(self, case: Case, records: int, *, warns: bool = False) -> Quantity:
        condition = Condition("Sea", only(case, "wind", "sea"), range(self.sea.samples or records))
        simulation = Simulation(condition, self.structure)
        ensemble = simulation.run("Records") if warns else run_together([simulation], "Records")[0]
        return Quantity.of_ensemble(ensemble.peaks.resultants["moment"][:, simulation.node], "N·m")

    def in_waves(self, height: float, *, warns: bool = False) -> Quantity:
        return self._mean_peak(self._worst_sea(height), SEA_RECORDS, warns=warns)

    def in_wind(self, speed: float) -> Quantity:
        return self._mean_peak(self._storm(speed).model_copy(update={"sea": _CALM}), STORM_RECORDS)

    def coincidence(self, height: float, speed: float) -> float:
        """The mean peak of wind and waves together over the sum of their own, in the same records of the storm."""
        storm = self._storm(speed)
        waves, wind = self._worst_sea(height, storm), needed(storm.wind, "[wind]")
        sea = needed(waves.sea, "[sea]").model_copy(update={"duration": wind.duration})
        alone, together = (case.model_copy(update={"sea": sea}) for case in (waves, storm))
        apart = self._mean_peak(alone, STORM_RECORDS).value + self.in_wind(speed).value
        return self._mean_peak(together, STORM_RECORDS).value / apart

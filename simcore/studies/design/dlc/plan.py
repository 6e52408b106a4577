"""The conditions of a class's load cases. Each is a case that `operate`, `wind` or `sea` runs too."""

import zlib
from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property
from typing import Any, Literal, NamedTuple

import numpy as np

from simcore.case.design import Design
from simcore.case.loads.site_climate import DLC_NUMBERS, Site
from simcore.case.model import Case, needed
from simcore.errors import InputError
from simcore.loads.rotor.iec import extreme_sigma, gust_amplitude, normal_sigma
from simcore.loads.rotor.steady import SteadyCurves, controlled_rotor, controller_of, hub_height, steady_curves
from simcore.notices import collect_warnings
from simcore.simulation.conditions import Condition, only, parked
from simcore.simulation.motions import make_motion, motion_count
from simcore.structure.chain import Chain
from simcore.studies.design.dlc.climate import Climate, bin_centres, climate_of
from simcore.studies.design.dlc.records import BLOCKS, stations_of, wanted
from simcore.studies.design.dlc.standard import DLCS, STORM_YAWS
from simcore.studies.design.dlc.weather import Life, State, Waves, life_at_sea, life_on_land, usual_waves

MAX_RECORDS = 50_000
_GRID_LOSS_TIMES = (2.45, 4.0, 5.25)  # s into the gust: its first dip, its steepest rise and its crest
_AZIMUTHS = 4
_STOP_TIME, _EVENT_DURATION = 5.0, 40.0  # s
_HIGHEST_INTENSITY = 0.9  # which the turbulence models pass only in a breeze
_STRONG_SHAKING = 0.05  # of a motion's Arias intensity
_SAME_ONSET = 5.0  # s: a stopped tower still swings that much later

Part = Literal["together", "wind alone", "waves alone"]


class Planned(NamedTuple):
    """One condition. Those of DLC 1.2 serve DLC 1.1 too."""

    dlc: str
    condition: Condition
    state: State | None = None  # of those that make up the life
    part: Part = "together"  # the others serve only the rule that joins separate damages


@dataclass(frozen=True, eq=False)
class Plan:
    case: Case  # as design runs it
    design: Design
    chain: Chain

    @cached_property
    def site(self) -> Site:
        return self.design.site or Site()

    @cached_property
    def climate(self) -> Climate:
        return climate_of(self.design.turbine_class, self.site, offshore=bool(self.case.foundation.water_depth))

    @cached_property
    def numbers(self) -> list[str]:
        return [number for number in DLC_NUMBERS if number in (self.design.load_cases.only or DLC_NUMBERS)]

    @cached_property
    def running(self) -> tuple[float, float]:
        """The cut-in and cut-out speeds."""
        controller = controller_of(self.case)
        return controller.cut_in, controller.cut_out

    @cached_property
    def speeds(self) -> list[float]:
        given, (low, high) = self.design.load_cases.speeds, self.running
        for speed in (speed for speed in given if not low <= speed <= high):
            raise InputError(
                f"design.load_cases.speeds holds {speed:g} m/s, but the turbine produces from {low:g} to {high:g} m/s. "
                "Remove it, or change turbine.controller.cut_in and cut_out."
            )
        return list(given) or bin_centres(low, high)

    @cached_property
    def curves(self) -> SteadyCurves:
        return steady_curves(self.operating(self.running[0]))

    @cached_property
    def stations(self) -> tuple[float, ...]:
        return stations_of(self.chain, self.design.rings)

    @cached_property
    def life(self) -> Life:
        table, availability = self.site.sea_states, self.design.availability
        if table is None:
            return life_on_land(self.climate, self.speeds, self.running, availability)
        if not self.case.foundation.water_depth:
            raise InputError("design.site.sea_states needs water. Add foundation.water_depth, or remove the table.")
        return life_at_sea(self.climate, table, self.running, availability)

    def conditions(self) -> list[Planned]:
        if self.case.turbine and self.case.turbine.control == "stall":
            raise InputError(
                'turbine.control is "stall", but a class\'s load cases need a rotor that pitches. Give "pitch".'
            )
        planned = [*self._production(), *self._extreme_turbulence(), *self._gusts(), *self._stops()]
        planned += [*self._storms(), *self._idling()]
        if (records := sum(len(one.condition.members or ()) for one in planned)) > MAX_RECORDS:
            raise InputError(
                f"the class needs {records:,} records, over the limit of {MAX_RECORDS:,}. Lower "
                "design.load_cases.seeds, or merge rows of design.site.sea_states."
            )
        return planned

    def operating(self, speed: float, sigma: float = 0.0, waves: Waves | None = None, **keys: Any) -> Case:
        """The turbine under its controller. Of the case's own [operation], only the model of the wake carries over."""
        chosen, climate, own = self.design.load_cases, self.climate, self.case.operation
        operation = {
            "wind_speed": speed,
            "turbulence": round(min(sigma / speed, _HIGHEST_INTENSITY), 6),
            "shear_exponent": climate.shear_exponent,
            "air_density": climate.air_density,
            "yaw_degrees": chosen.yaw_error_degrees,
            "duration": chosen.duration,
            "dynamic_inflow": own is None or own.dynamic_inflow,
        } | keys
        changes: dict[str, Any] = {"operation": operation}
        if waves is not None:
            heading = (chosen.yaw_error_degrees + waves.misalignment_degrees + 180) % 360 - 180
            operation["duration"] = chosen.duration  # An event's few seconds would not resolve the waves' spectrum.
            changes["sea"] = self._sea_keys(("inertia", "drag", "points", "spectrum")) | {
                "significant_height": waves.significant_height,
                "peak_period": waves.peak_period,
                "wave_heading_degrees": heading,
                "duration": chosen.duration,
            }
        return only(parked(self.case)).replace(changes)

    def in_earthquake(self) -> dict[str, Case]:
        """In production and with an emergency stop, in steady wind at the rated speed, where the thrust is highest."""
        rated, shaken = round(self.curves.rated_wind, 1), parked(self.case).replace({"earthquake.with_wind": False})
        states = {"in production": self.operating(rated)}
        states |= {f"emergency stop at {at:g} s": self.operating(rated, stop={"time": at}) for at in self._stop_times()}
        return {name: shaken.model_copy(update={"operation": one.operation}) for name, one in states.items()}

    def _stop_times(self) -> list[float]:
        """When each motion's strong shaking starts, whatever their order. Waves of random phase share one envelope."""
        if (given := self.design.load_cases.earthquake_stop_time) is not None:
            return [given]
        earthquake, onsets, times = needed(self.case.earthquake, "[earthquake]"), [], list[float]()
        first_random = len(earthquake.phases) // earthquake.components
        for index in (at for at in range(motion_count(earthquake)) if not first_random < at < earthquake.wave_count):
            with collect_warnings():  # the load cases give them
                record = make_motion(self.case, index).components[0]
            energy = np.cumsum(record.acceleration**2)
            onsets.append(round(float(np.searchsorted(energy, _STRONG_SHAKING * energy[-1]) * record.dt), 1))
        for onset in sorted(onsets):
            times += [onset] if not times or onset > times[-1] + _SAME_ONSET else []
        return times

    def _sea_keys(self, names: tuple[str, ...]) -> dict[str, Any]:
        given = self.case.sea.as_dict() if self.case.sea else {}
        return {name: given[name] for name in names if name in given}

    def _waves_at(self, speed: float) -> Waves | None:
        return usual_waves(self.site.sea_states, speed) if self.site.sea_states else None

    def _condition(self, number: str, label: str, case: Case, records: int, draw: str = "", **kept: Any) -> Condition:
        """Conditions have seeds of their own unless they name one `draw`, so their sampling errors are independent."""
        dlc, seed = DLCS[number], zlib.crc32(f"{self.case.seed} {number} {draw or label}".encode())
        return Condition(
            f"{dlc.name}, {label}",
            case.model_copy(update={"seed": seed}),
            range(records),
            factor=dlc.factor(self.design.load_cases),
            wanted=wanted(self.chain, self.stations, **kept or {"blocks": 1}),
        )

    def _of_life(self, number: str, state: State, blocks: int = 0, **keys: Any) -> Iterator[Planned]:
        seeds, counts = self.design.load_cases.seeds, number in self.numbers
        sigma = normal_sigma(self.climate.turbulence, state.speed)
        case = self.operating(state.speed, sigma, state.waves, **keys)
        yield Planned(number, self._condition(number, state.label, case, seeds, blocks=blocks, cycles=counts), state)
        if state.waves is not None and counts and self.design.load_cases.compare_separate_damages:
            alone: dict[Part, Case] = {
                "wind alone": self.operating(state.speed, sigma, **keys),
                "waves alone": self.operating(state.speed, 0.0, state.waves, shear_exponent=0.0, **keys),
            }
            for part, case in alone.items():
                condition = self._condition(number, f"{state.label}, {part}", case, seeds, state.label, cycles=True)
                yield Planned(number, condition, state, part)

    def _production(self) -> Iterator[Planned]:
        for state in self.life.producing if {"1.1", "1.2"}.intersection(self.numbers) else ():
            yield from self._of_life("1.2", state, BLOCKS if "1.1" in self.numbers else 0)

    def _idling(self) -> Iterator[Planned]:
        for state in self.life.idling if "6.4" in self.numbers else ():
            yield from self._of_life("6.4", state, idling=True)

    def _extreme_turbulence(self) -> Iterator[Planned]:
        for speed in self.speeds if "1.3" in self.numbers else ():
            sigma = extreme_sigma(self.climate.turbulence, speed, self.climate.mean_speed)
            case = self.operating(speed, sigma, self._waves_at(speed))
            yield Planned("1.3", self._condition("1.3", f"{speed:g} m/s", case, self.design.load_cases.seeds))

    def _event_speeds(self) -> list[float]:
        """The rated speed, 2 m/s on either side of it, and cut-out."""
        rated, (low, high) = round(self.curves.rated_wind, 1), self.running
        return sorted({round(min(max(speed, low), high), 1) for speed in (rated - 2, rated, rated + 2, high)})

    def _gusts(self) -> Iterator[Planned]:
        for speed in self._event_speeds() if "2.3" in self.numbers else ():
            climate, diameter = self.climate, 2 * controlled_rotor(self.case).radius[-1]
            sigma, storm = normal_sigma(climate.turbulence, speed), climate.one_year_speed / 0.8
            gust = {"amplitude": round(gust_amplitude(speed, sigma, storm, diameter, hub_height(self.case)), 4)}
            for time in _GRID_LOSS_TIMES:
                events = {"gust": gust, "grid_loss": {"time": time}, "duration": _EVENT_DURATION}
                case = self.operating(speed, 0.0, self._waves_at(speed), **events)
                yield Planned("2.3", self._condition("2.3", f"{speed:g} m/s, grid loss at {time:g} s", case, _AZIMUTHS))

    def _stops(self) -> Iterator[Planned]:
        for speed in self._event_speeds() if "5.1" in self.numbers else ():
            sigma, stop = normal_sigma(self.climate.turbulence, speed), {"time": _STOP_TIME}
            case = self.operating(speed, sigma, self._waves_at(speed), stop=stop, duration=_EVENT_DURATION)
            yield Planned("5.1", self._condition("5.1", f"{speed:g} m/s", case, 2 * self.design.load_cases.seeds))

    def _storms(self) -> Iterator[Planned]:
        """All yaws of a load case meet the same gusts, so that chance does not pick the one that governs."""
        climate, chosen, sea = self.climate, self.design.load_cases, self.case.sea
        wind = {"spectrum": "kaimal", "intensity": climate.extreme_turbulence, "duration": chosen.duration}
        wind |= {"shear_exponent": climate.extreme_shear_exponent, "air_density": climate.air_density}
        base = only(parked(self.case)).replace({"turbine.control": "pitch"})
        if sea is not None and (sea.significant_height or sea.components):
            # As long as the records from which the waves' growth over the whole sea state is counted.
            duration = max(chosen.duration, sea.duration or (self.case.wind.duration if self.case.wind else 0.0))
            lasting = {} if sea.components else {"duration": duration}
            base = base.model_copy(update={"sea": sea.replace({"scatter": None} | lasting)})
        for number in (number for number in STORM_YAWS if number in self.numbers):
            speed = climate.one_year_speed if number == "6.3" else climate.extreme_speed
            for yaw in STORM_YAWS[number]:
                case = base.replace({"wind": wind | {"hub_speed": speed, "yaw_degrees": yaw}})
                yield Planned(number, self._condition(number, f"yaw {yaw:g}°", case, chosen.seeds, "storm"))

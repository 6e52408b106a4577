"""What a design assumes where its case is silent. Each default errs on the safe side."""

from typing import Any

from simcore.case.design import Design
from simcore.case.loads.fatigue import DAMAGE_KEYS, Fatigue
from simcore.case.loads.site_climate import Site
from simcore.case.model import Case
from simcore.case.structure.foundation import SwayRocking
from simcore.loads.rotor.steady import hub_height
from simcore.loads.wind_profile import highest_speed
from simcore.notices import warn
from simcore.studies.design.conditions import with_default_records
from simcore.studies.design.dlc.climate import climate_of

_CURVE_KEYS = ("curve", "detail_category", "cut_off")


def with_defaults(case: Case) -> Case:
    """The case as the report shows it."""
    design, rotor = case.design or Design(), case.turbine and case.turbine.rotor
    if not design.rotor_rpm and rotor and rotor.rpm_range:
        design = design.replace({"rotor_rpm": rotor.rpm_range})
    if design.has_class and design.vortex.design_speed is None:
        climate = climate_of(design.turbine_class, design.site or Site(), offshore=bool(case.foundation.water_depth))
        speed = max(climate.extreme_speed, highest_speed(case.wind, hub_height(case)) if case.wind else 0.0)
        vortex = design.vortex.model_copy(update={"design_speed": speed})
        design = design.model_copy(update={"vortex": vortex})
    return _with_one_fatigue(with_default_records(case.model_copy(update={"design": design})), design)


def _with_one_fatigue(case: Case, design: Design) -> Case:
    """What only one of design.fatigue and sea.fatigue gives holds for both the tables and the sea states."""
    if design.fatigue is None or case.sea is None or case.sea.scatter is None:
        return case
    of_tables, of_sea = _completed(design.fatigue, case.sea.fatigue), _completed(case.sea.fatigue, design.fatigue)
    if differing := [name for name in DAMAGE_KEYS if getattr(of_tables, name) != getattr(of_sea, name)]:
        warn(
            f"design.fatigue and sea.fatigue differ in {', '.join(differing)}. The sea states take the second, and "
            "every other fatigue load the first."
        )
    sea, design = case.sea.model_copy(update={"fatigue": of_sea}), design.model_copy(update={"fatigue": of_tables})
    return case.model_copy(update={"sea": sea, "design": design})


def _completed(own: Fatigue, other: Fatigue) -> Fatigue:
    lent: dict[str, Any] = {name: getattr(other, name) for name in other.model_fields_set.intersection(DAMAGE_KEYS)}
    if "curve" in own.model_fields_set:
        lent = {name: value for name, value in lent.items() if name not in _CURVE_KEYS}
    return own.model_copy(update={name: value for name, value in lent.items() if name not in own.model_fields_set})


def with_backfill(case: Case) -> Case:
    """The backfill moves with the footing, and weighs on the soil beneath it."""
    footing, backfill = case.foundation, case.design.footing.backfill_mass if case.design else 0.0
    if not (isinstance(footing, SwayRocking) and backfill):
        return case
    return case.replace({"foundation.mass": footing.mass + backfill, "design.footing.backfill_mass": 0.0})


def with_second_order(case: Case) -> Case:
    return case if "geometry" in case.analysis.model_fields_set else case.replace({"analysis.geometry": "p-delta"})

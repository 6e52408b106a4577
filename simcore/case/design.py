"""Load cases, factors and limits of the design checks."""

from collections.abc import Iterator
from typing import Annotated, Any, Literal, Self

from pydantic import BeforeValidator, StrictBool, model_validator

from simcore.case.base import (
    Fraction,
    NonNegative,
    Positive,
    Section,
    key,
    require_ascending,
)
from simcore.case.checks import FootingSoil, PileLimits, Reinforcement, Vortex
from simcore.case.loads.fatigue import DAMAGE_KEYS, Fatigue
from simcore.case.loads.site_climate import LoadCases, Site, TurbineClass, Waiver
from simcore.case.loads.tables import FORCES as FORCES, MAX_LOAD_TABLES, Factor, LoadTable, Numbers, listed
from simcore.case.structure.joint import MAX_JOINTS, Joint
from simcore.case.structure.steel import Strength
from simcore.case.structure.tower import MAX_STATIONS
from simcore.notices import Idle, Implausible, Unsafe

CheckName = Literal[
    "yield", "buckling", "flange", "frequency", "contact", "lift_off", "overturning", "sliding", "pressure", "bearing",
    "rotational_stiffness", "pedestal", "reinforcement", "pile_capacity", "pile_deflection", "pile_tilt",
    "liquefaction", "fatigue", "bolt_fatigue", "vortex_shedding",
]  # fmt: skip


def _statistic(value: Any) -> Any:
    if value not in ("mean", "largest") and not (isinstance(value, float) and 0.5 <= value < 1):
        raise ValueError(f'must be "mean", "largest" or a quantile from 0.5 to below 1, not {value!r:.40}')
    return value


Statistic = Annotated[Literal["mean", "largest"] | float, BeforeValidator(_statistic)]


class Factors(Section):
    """Partial factors. Loads are multiplied by theirs, and resistances are divided by theirs."""

    storm: Factor = key(1.35, "On the storm.")
    sea: Factor = key(1.35, "On the sea. Where the storm acts with it, the higher of their factors is on both.")
    table: Factor = key(1.35, "On a load table that states no factor, and on [[forces]] that act alone.")
    gravity: Factor = key(1.35, "On self-weight and its static moment; 1.1 is usual once the parts are weighed.")
    earthquake: Factor = key(1.0, "On the earthquake, and on the weight and the thrust that act with it.")
    steel: Factor = key(1.1, "γ_M0, on the yield strength.")
    steel_in_earthquake: Factor = key(1.0, "On the yield strength in an earthquake.")
    buckling: Factor = key(1.1, "γ_M1, on the buckling resistance; some editions of IEC 61400-1 ask 1.2.")
    pedestal: Factor = key(1.5, "On the pedestal's capacity, whose formula is a mean fit.")
    favourable: Positive = key(0.9, "On the weight where it helps: in flanges, the pedestal's bars and bearing.", le=1)
    bolt: Factor = key(1.25, "γ_M2, on the tensile strength of a flange's bolts.")
    bolt_fatigue: Factor = key(1.25, "γ_Mf, on the stress ranges in a flange's bolts.")
    reinforcement: Factor = key(1.15, "γ_s, on the yield strength of the pedestal's bars.")
    soil_friction: Factor = key(1.15, "On tan φ, for bearing and a pile's capacity.")
    soil_strength: Factor = key(1.25, "On the undrained strength, and on a table of p-y curves.")

    def cautions(self) -> Iterator[str]:
        for name, value in self:
            if value < 1 and name != "favourable":
                yield Unsafe(f"design.factors.{name} is {value:g}. Below 1 it lowers a load or raises a resistance.")


class Statistics(Section):
    """Which statistic of an ensemble's peaks is the load: "mean", "largest", or a quantile such as 0.85."""

    earthquake: Statistic | None = key(
        None, "mean, largest or a quantile; by default earthquake.quantile, or the largest of fewer than 7 motions."
    )
    storm: Statistic = key("mean", "mean, largest or a quantile of the records' peaks.")
    sea: Statistic = key("mean", "The same for the sea, alone or with the storm.")


class FootingLimits(Section):
    """What a spread footing is checked against, under unfactored loads."""

    backfill_mass: NonNegative = key(0.0, "Mass in kg of the soil on the footing, beyond foundation.mass.")
    buoyancy: NonNegative | None = key(None, "Upward force of water on the footing and its backfill, in N.")
    friction_degrees: Positive | None = key(None, "Angle of friction under the base in degrees, for sliding.", le=50)
    allowable_pressure: Positive | None = key(None, "Allowable edge pressure under extreme loads, in Pa.")
    least_contact: Positive = key(0.5, "Fraction of the base that must stay in contact under extreme loads.", le=1)
    overturning: Factor = key(1.5, "Safety factor required against overturning.", ge=1)
    sliding: Factor = key(1.5, "Safety factor required against sliding.", ge=1)
    sliding_in_earthquake: Factor = key(1.5, "The same in an earthquake; Japanese practice allows 1.2.", ge=1)
    soil: FootingSoil | None = key(None, "The soil under the base, for its bearing capacity under factored loads.")
    least_rotational_stiffness: Positive | None = key(None, "The turbine maker's minimum, in N·m/rad.")
    modulus_ratio: Positive = key(
        0.3, "G/G₀ at the working strain, where the rotational stiffness comes from [soil]; 0.3 to 0.5 is usual.", le=1
    )

    def cautions(self) -> Iterator[str]:
        if (self.allowable_pressure or 1e9) < 1e4:
            yield Implausible(f"design.footing.allowable_pressure {self.allowable_pressure:g} looks like kPa. Give Pa.")
        if (self.friction_degrees or 90) < 2:
            yield Implausible("design.footing.friction_degrees looks like a coefficient or radians. Give degrees.")
        if 0 < (self.buoyancy or 0) < 5e4:
            yield Implausible(f"design.footing.buoyancy {self.buoyancy:g} looks like kN. Give it in N.")
        if (self.least_rotational_stiffness or 1e9) < 2e8:
            yield Implausible("design.footing.least_rotational_stiffness is very low. Give it in N·m/rad, as in 50e9.")
        if self.soil and 0 < self.soil.overburden < 500:
            yield Implausible(f"design.footing.soil.overburden {self.soil.overburden:g} looks like kPa. Give it in Pa.")
        if 0 < self.backfill_mass < 1e4:
            yield Implausible(f"design.footing.backfill_mass {self.backfill_mass:g} looks like tonnes. Give it in kg.")


class Design(Section):
    """Load cases, factors and limits of the design checks."""

    checks: tuple[CheckName, ...] = key(
        (), "The checks to make, each of which is then required for a pass; all that have their inputs by default."
    )
    checked_elsewhere: tuple[Literal["pile", "substructure", "tower", "concrete", "pedestal"], ...] = key(
        (), "Parts whose strength you check by other means, so that a pass does not wait for them here."
    )
    inputs_confirmed: StrictBool = key(
        False, "You have checked each input that a warning suspects, such as of its unit, so it does not bar a pass."
    )
    yield_strength: Strength | None = key(None, "Yield strength in Pa; by default that of S355 at each thickness.")
    support_yield_strength: Strength | None = key(None, "Yield strength in Pa below the tower, where it differs.")
    quality_class: Literal["A", "B", "C"] = key("B", "Fabrication quality for buckling: A, B or C.")
    flanges: Numbers = key(
        (), "Elevations in m of flanges and stiff rings, besides the tower's ends.", max_length=MAX_STATIONS
    )
    end_factor: Literal[1, 3, 6] = key(1, "C_xb of long cylinders: 6, 3 or 1 with two, one or no ends held axially.")
    bending_share: StrictBool = key(False, "Credit long cylinders for the share of their stress that is bending.")
    rotor_rpm: Annotated[tuple[Positive, ...], BeforeValidator(listed)] = key(
        (),
        "Lowest and highest rotor speed in rpm, or one fixed speed; turbine.rotor.rpm_range by default.",
        max_length=2,
    )
    frequency_margin: Fraction = key(0.1, "Clearance required from the 1P and 3P bands, as a fraction.", gt=0)
    loads: tuple[LoadTable, ...] = key(
        (), "A turbine maker's loads, each a [[design.loads]] table.", max_length=MAX_LOAD_TABLES
    )
    turbine_class: TurbineClass | None = key(
        None, 'Simulate the load cases of this class: I, II or III with A+, A, B or C, and T for typhoons, as in "IIB".'
    )
    site: Site | None = key(None, "A site's own climate, in place of the class's or of part of it.")
    load_cases: LoadCases = key(LoadCases(), "Which load cases of the class or site run, and how fully.")
    waiver: Waiver | None = key(None, "Unstable yaws and load cases that a pass need not wait for, with the reason.")
    factors: Factors = key(Factors(), "Partial factors on loads and resistances.")
    statistics: Statistics = key(Statistics(), "The statistic of each ensemble's peaks that is factored.")
    fatigue: Fatigue | None = key(None, "The S-N curve of the girth welds, with the keys of sea.fatigue.")
    availability: NonNegative = key(
        0.9, "Share of the time for which the rotor can run, as a fraction; in fatigue it is else at rest.", le=1
    )
    footing: FootingLimits = key(FootingLimits(), "The weights and limits of a spread footing.")
    joints: tuple[Joint, ...] = key((), "Bolted ring flanges, each a [[design.joints]] table.", max_length=MAX_JOINTS)
    bolt_loads: tuple[LoadTable, ...] = key(
        (),
        "Markov matrices at the joints, with means, that stand for all fatigue loads on the bolts and on them alone.",
        max_length=MAX_LOAD_TABLES,
    )
    pile: PileLimits = key(PileLimits(), "The limits of a monopile's deflection and tilt.")
    reinforcement: Reinforcement | None = key(None, "The pedestal's bars.")
    vortex: Vortex = key(Vortex(), "The wind and the damping for vortex shedding.")

    @property
    def has_class(self) -> bool:
        """Whether the turbine's own load cases are simulated."""
        return self.turbine_class is not None or self.site is not None

    @property
    def rings(self) -> tuple[float, ...]:
        """The elevations that end a buckling length."""
        return (*self.flanges, *(joint.elevation for joint in self.joints))

    @model_validator(mode="after")
    def _class_is_given(self) -> Self:
        if not self.has_class and (self.load_cases.model_fields_set or (self.waiver and self.waiver.load_cases)):
            raise ValueError('load_cases are those of a class. Add turbine_class, as in "IIB", or [design.site]')
        return self

    @model_validator(mode="after")
    def _consistent(self) -> Self:
        require_ascending("rotor_rpm", self.rotor_rpm, steps=True)
        if self.fatigue and (stray := sorted(self.fatigue.model_fields_set - set(DAMAGE_KEYS))):
            raise ValueError(f"fatigue.{stray[0]} has no effect. Give each fatigue table its own slope and cycles")
        if len({joint.elevation for joint in self.joints}) < len(self.joints):
            raise ValueError("two joints have one elevation. Remove one")
        if self.bolt_loads and not self.joints:
            raise ValueError("bolt_loads belongs to joints. Add [[design.joints]], or remove it")
        if any(table.kind != "fatigue" for table in self.bolt_loads):
            raise ValueError('bolt_loads holds Markov matrices. Give each of its tables kind = "fatigue"')
        if self.reinforcement and "pedestal" in self.checked_elsewhere:
            raise ValueError('reinforcement has no effect while checked_elsewhere names "pedestal". Remove one')
        names = [table.name for table in self.loads if table.name]
        if len(set(names)) < len(names):
            raise ValueError(f"two load tables are named '{max(names, key=names.count):.80}'. Rename one")
        return self

    def cautions(self) -> Iterator[str]:
        if any(table.shear or table.torsion for table in self.bolt_loads):
            yield Idle("shear and torsion have no effect in design.bolt_loads, since friction carries them.")
        if self.rotor_rpm and not 2 <= self.rotor_rpm[-1] <= 400:
            like = "Hz or rad/s" if self.rotor_rpm[-1] < 2 else "the generator's speed"
            yield Implausible(f"design.rotor_rpm {self.rotor_rpm[-1]:g} looks like {like}. Give the rotor's, in rpm.")

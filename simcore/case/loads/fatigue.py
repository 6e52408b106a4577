"""How cycles are counted, and the S-N curve that turns them into damage."""

from typing import TYPE_CHECKING, Annotated, Any, Literal, Self

from pydantic import BeforeValidator, model_validator

from simcore.case.base import Positive, Section, key

DAMAGE_KEYS = ("curve", "detail_category", "cut_off", "stress_concentration", "partial_factor", "design_life")
DNV_CLASSES = ("b1", "b2", "c", "c1", "c2", "d", "e", "f", "f1", "f3", "g", "w1", "w2", "w3")
DNV_ENVIRONMENTS = ("air", "cathodic", "free-corrosion")
_DNV_CURVES = (f"dnv-{name}-{where}" for name in DNV_CLASSES for where in DNV_ENVIRONMENTS)
CURVES = tuple(dict.fromkeys(("dnv-d-cathodic", "dnv-d-air", "eurocode", *_DNV_CURVES)))
if TYPE_CHECKING:
    CurveName = str
else:
    CurveName = Literal[CURVES]


def _curve(value: Any) -> str:
    """A short message, in place of one that lists every curve."""
    if (name := str(value).strip().lower()) not in CURVES:
        raise ValueError(f"unknown curve '{name:.40}'")
    return name


class Fatigue(Section):
    slope: Positive = key(4.0, "Slope m of the damage-equivalent loads, 1 to 20.", ge=1, le=20)
    equivalent_cycles: Positive | None = key(
        None, "Cycles of the equivalent load in one record; by default one a second.", ge=1e-3
    )
    curve: Annotated[CurveName, BeforeValidator(_curve)] = key(
        "dnv-d-cathodic",
        "S-N curve: eurocode with a detail_category, or dnv-CLASS-air, dnv-CLASS-cathodic (in seawater) or "
        f"dnv-CLASS-free-corrosion, with CLASS one of {', '.join(DNV_CLASSES)}.",
    )
    detail_category: Positive | None = key(None, "For eurocode: the stress range in Pa at 2e6 cycles, as in 80e6.")
    cut_off: bool = key(False, "For eurocode: ranges that would last over 1e8 cycles do no damage.")
    stress_concentration: Positive = key(1.0, "Factor on the nominal stress, 1 to 10.", ge=1, le=10)
    partial_factor: Positive = key(1.0, "Factor γ_Mf γ_Ff on the stress ranges, 1 to 3.", ge=1, le=3)
    design_life: Positive = key(25.0, "Years over which the damage is summed.", le=1000)

    @model_validator(mode="after")
    def _consistent(self) -> Self:
        if self.curve != "eurocode":
            if self.detail_category is not None or self.cut_off:
                raise ValueError('detail_category and cut_off belong to curve = "eurocode". Set it, or remove them')
        elif self.detail_category is None:
            raise ValueError('curve = "eurocode" needs a detail_category. Add it in Pa, as in 80e6')
        elif not 10e6 <= self.detail_category <= 500e6:
            raise ValueError(f"detail_category is {self.detail_category:g}. Give it in Pa, as in 80e6 for category 80")
        return self

"""A turbine maker's loads."""

from collections.abc import Iterator
from typing import Annotated, Any, Literal, Self

from pydantic import BeforeValidator, Field, model_validator

from simcore.case.base import (
    Number,
    Positive,
    Section,
    file_key,
    key,
    require_ascending,
    sheet_key,
)
from simcore.case.structure.tower import MAX_STATIONS
from simcore.notices import Idle, Implausible, Unsafe

MAX_LOAD_TABLES = 2000
FORCES = ("axial", "moment", "shear", "torsion")


def listed(value: Any) -> Any:
    return value if isinstance(value, list | tuple) else [value]


Factor = Annotated[Positive, Field(le=10)]
Numbers = Annotated[tuple[Number, ...], BeforeValidator(listed)]


class LoadTable(Section):
    """Whole section forces along the height, as a turbine maker gives them. They are linear between elevations."""

    name: str | None = key(None, "The load case's name.", max_length=200)
    kind: Literal["extreme", "service", "fatigue"] = key(
        "extreme", "extreme; service, under which a footing must not lift; or fatigue, for damage-equivalent ranges."
    )
    factor: Factor | None = key(
        None, "Load factor to apply: by default factors.table, or 1 for fatigue and beside included_factor."
    )
    included_factor: Factor | None = key(
        None, "Load factor that the values already hold; a footing is checked without."
    )
    file: str | None = file_key(
        "A table of these columns with their units, and a load case column if it has several.",
        fills="elevation axial moment shear torsion",
    )
    sheet: str | int | None = sheet_key()
    elevation: Numbers = key((), "Elevations in m, rising; repeat one for a step.", max_length=MAX_STATIONS)
    axial: Numbers = key((), "Compression at each elevation in N, with self-weight; the model's weight by default.")
    moment: Numbers = key((), "Resultant bending moment at each elevation in N·m; for fatigue, its equivalent range.")
    shear: Numbers = key((), "Resultant shear force at each elevation, in N.")
    torsion: Numbers = key((), "Moment about the tower axis at each elevation, in N·m.")
    slope: Positive | None = key(None, "For fatigue: the S-N slope m of the equivalent ranges, 3 to 5.", ge=3, le=5)
    cycles: Positive | None = key(None, "For fatigue: the number of equivalent cycles in the whole life.")

    @model_validator(mode="after")
    def _consistent(self) -> Self:
        is_fatigue = self.kind == "fatigue"
        if (self.slope is not None, self.cycles is not None) != (is_fatigue, is_fatigue):
            raise ValueError('kind = "fatigue", slope and cycles go together. Give all three or none')
        if self.file is not None:  # the file fills the lists in
            return self
        if not self.elevation or not self.moment:
            raise ValueError("a load table needs a file, or elevation and moment as lists in m and N·m")
        require_ascending("elevation", self.elevation, steps=True)
        for name in FORCES:
            if (count := len(getattr(self, name))) not in (0, len(self.elevation)):
                raise ValueError(f"{name} has {count} values for {len(self.elevation)} elevations. Give one each")
        if is_fatigue and (self.shear or self.torsion):
            raise ValueError("fatigue is checked for the ranges of moment and axial force. Remove shear and torsion")
        if min(self.axial, default=0) < 0:
            raise ValueError(f"axial holds {min(self.axial):g}, but compression is positive here. Change its sign")
        return self

    def cautions(self) -> Iterator[str]:
        if self.kind != "fatigue" and self.elevation and (absent := [n for n in FORCES[2:] if not getattr(self, n)]):
            yield Unsafe(f"The load table '{self.name}' gives no {' and no '.join(absent)}, so zero is taken.")
        if self.kind == "fatigue" and self.included_factor is not None:
            yield Idle(f"included_factor has no effect in the load table '{self.name}': ranges are taken as given.")
        if (self.factor or 1) > 1 and (self.included_factor or 1) > 1:
            yield Implausible(f"The load table '{self.name}' is factored twice, by included_factor and by factor.")

"""A turbine maker's loads."""

from collections import Counter
from collections.abc import Iterator
from typing import Annotated, Any, Literal, Self

from pydantic import BeforeValidator, Field, model_validator

from simcore.case.base import NonNegative, Number, Positive, Section, file_key, key, sheet_key
from simcore.case.loads.forces import elastodyn_key, from_time_key
from simcore.case.structure.tower import MAX_STATIONS
from simcore.notices import Idle, Implausible, Unsafe

MAX_LOAD_TABLES = 2000
INCOMPLETE = "incomplete"  # the column in which an exported table says what it lacks
MAX_LOAD_ROWS = 200_000
FORCES = ("axial", "moment", "shear", "torsion")


def listed(value: Any) -> Any:
    return value if isinstance(value, list | tuple) else [value]


Factor = Annotated[Positive, Field(le=10)]
Numbers = Annotated[tuple[Number, ...], BeforeValidator(listed)]
Counts = Annotated[tuple[NonNegative, ...], BeforeValidator(listed)]


class LoadTable(Section):
    """Whole section forces along the height, as a turbine maker gives them. Each row's forces act together."""

    name: str | None = key(None, "The load case's name.", max_length=200)
    kind: Literal["extreme", "service", "fatigue"] = key(
        "extreme", "extreme; service, under which a footing must not lift; or fatigue, for ranges."
    )
    factor: Factor | None = key(
        None, "Load factor to apply: by default factors.table, or 1 for fatigue and beside included_factor."
    )
    included_factor: Factor | None = key(
        None, "Load factor that the values already hold; a footing is checked without."
    )
    part_of: str | None = key(
        None, "Tables that share this name are the rows of one extreme matrix, as those of a file are.", max_length=200
    )
    file: str | None = file_key(
        "A maker's table, flat or in blocks, with the units of its forces; or an OpenFAST .out or .outb file.",
        fills="axial moment shear torsion counts mean",
        replaces="elevation",
    )
    sheet: str | int | None = sheet_key()
    axes: Literal["gl", "member"] | None = key(
        None, "Of a file's components: gl, with z along the tower, by default; or member, with x along it as in Bladed."
    )
    datum: Number | None = key(None, "The elevation in m from which a file's heights count; 0 by default.")
    elastodyn: str | None = elastodyn_key()
    from_time: NonNegative | None = from_time_key()
    share: Positive | None = key(
        None, "For fatigue from an OpenFAST output: the share of the life that it stands for; 1 by default.", le=1
    )
    elevation: Numbers = key(
        (),
        "Each row's elevation in m; repeat one for a step. Beside a file that has none, the one of all its rows.",
        max_length=MAX_LOAD_ROWS,
    )
    axial: Numbers = key((), "Compression in each row in N, with self-weight; the model's weight by default.")
    moment: Numbers = key((), "Resultant bending moment in each row in N·m; for fatigue, its range.")
    shear: Numbers = key((), "Resultant shear force in each row, in N.")
    torsion: Numbers = key((), "Moment about the tower axis in each row, in N·m.")
    slope: Positive | None = key(None, "For equivalent ranges: their S-N slope m, 3 to 5.", ge=3, le=5)
    cycles: Positive | None = key(None, "For equivalent ranges: their number of cycles in the whole life.")
    counts: Counts = key((), "For a Markov matrix, in place of slope and cycles: each row's cycles in the whole life.")
    mean: Numbers = key((), "For a Markov matrix: each row's mean bending moment in N·m, which matters to bolts.")
    life: Positive | None = key(
        None, "For fatigue: the life that the table covers, in years, to scale it to fatigue.design_life.", le=1000
    )

    @property
    def is_one_line(self) -> bool:
        """Whether the rows follow one load up the tower, so that a repeated elevation is a step in it."""
        heights, repeats = self.elevation, Counter(self.elevation)
        ends_once = repeats[heights[0]] == repeats[heights[-1]] == 1
        return not self.counts and ends_once and max(repeats.values()) <= 2 and list(heights) == sorted(heights)

    @model_validator(mode="after")
    def _consistent(self) -> Self:
        fatigue_keys = [name for name in ("slope", "cycles", "counts", "mean", "life") if getattr(self, name)]
        if self.kind != "fatigue" and fatigue_keys:
            raise ValueError(f'{fatigue_keys[0]} and kind = "fatigue" go together. Set that kind, or remove the key')
        if self.kind == "fatigue" and self.part_of is not None:
            raise ValueError("part_of joins extreme or service loads, whereas fatigue tables add. Remove it")
        if self.file is None:
            self._check_rows()
            if self.kind == "fatigue":
                self._check_ranges()
        elif len(self.elevation) > 1:
            raise ValueError("has both a file and elevation. Keep one")
        return self

    def _check_rows(self) -> None:
        if not self.elevation or not self.moment:
            raise ValueError("a load table needs a file, or elevation and moment as lists in m and N·m")
        for name in ("axes", "datum", "elastodyn", "from_time", "share"):
            if getattr(self, name) is not None:
                raise ValueError(f"{name} says how to read a file, but there is none, or it is read already. Remove it")
        for name in (*FORCES, "counts", "mean"):
            if (count := len(getattr(self, name))) not in (0, len(self.elevation)):
                raise ValueError(f"{name} has {count} values for {len(self.elevation)} elevations. Give one each")
        if len(set(self.elevation)) > MAX_STATIONS:
            raise ValueError(f"elevation holds over {MAX_STATIONS} different heights. Keep fewer")
        if min(self.axial, default=0) < 0:
            raise ValueError(f"axial holds {min(self.axial):g}, but compression is positive here. Change its sign")

    def _check_ranges(self) -> None:
        if self.counts and (self.slope or self.cycles):
            raise ValueError("counts gives each row's cycles, so slope and cycles have no effect. Remove them")
        if not self.counts and not (self.slope and self.cycles):
            raise ValueError('kind = "fatigue", slope and cycles go together. Give all three, or counts for each row')
        if self.mean and not self.counts:
            raise ValueError("mean belongs to a Markov matrix. Add counts, or remove it")

    def cautions(self) -> Iterator[str]:
        name = self.part_of or self.name
        if self.kind != "fatigue" and self.moment and (absent := [n for n in FORCES[2:] if not getattr(self, n)]):
            yield Unsafe(f"The load table '{name}' gives no {' and no '.join(absent)}, so zero is taken.")
        if self.kind == "fatigue" and self.included_factor is not None:
            yield Idle(f"included_factor has no effect in the load table '{name}': ranges are taken as given.")
        if self.kind != "fatigue" and (factor := (self.factor or 1) * (self.included_factor or 1)) < 1:
            yield Unsafe(f"The load table '{name}' has a factor of {factor:g}. Below 1 it lowers the load.")
        if (self.included_factor or 1) > 2:
            yield Implausible(
                f"The load table '{name}' includes a factor above 2, by which a footing's load is divided."
            )
        if (self.factor or 1) > 1 and (self.included_factor or 1) > 1:
            yield Implausible(
                f"The load table '{name}' is factored twice, by included_factor and by factor.", "factored twice"
            )

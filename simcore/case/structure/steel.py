"""The steel of a tube's cans: a grade, whose yield strength falls as the plate thickens, or a strength.

The strengths are the least that the product standards specify (EN 10025, GB/T 700 and 1591, JIS G 3101, 3106 and 3136,
ASTM A36 and A572), and the lowest where a grade's delivery conditions or editions differ. They are from memory.
"""

import re
from typing import Annotated, Any, NamedTuple, Self

from pydantic import BeforeValidator, model_validator

from simcore.case.base import Number, Positive, Section, key


class Grade(NamedTuple):
    walls: tuple[float, ...]  # m, the thickest plate of each band
    strengths: tuple[float, ...]  # Pa, in each band


def _grade(walls: tuple[int, ...], *strengths: int) -> Grade:
    """From mm and MPa."""
    return Grade(tuple(wall / 1000 for wall in walls[: len(strengths)]), tuple(1e6 * value for value in strengths))


_EN = (16, 40, 63, 80, 100, 150, 200, 250)
_JIS = (16, 40, 75, 100)
GRADES = {
    "S235": _grade(_EN, 235, 225, 215, 215, 215, 195, 185, 175),
    "S275": _grade(_EN, 275, 265, 255, 245, 235, 225, 215, 205),
    "S355": _grade(_EN, 355, 345, 335, 325, 315, 295, 285, 275),
    "S420": _grade(_EN, 420, 400, 390, 370, 360, 340),
    "S460": _grade(_EN, 460, 440, 420, 400, 390, 380),
    "Q235": _grade(_EN, 235, 225, 205, 205, 205, 185),
    "Q345": _grade(_EN, 345, 335, 325, 315, 305, 285),
    "Q355": _grade(_EN, 355, 345, 335, 325, 315, 295),
    "Q390": _grade(_EN, 390, 370, 350, 330, 330, 310),
    "Q420": _grade(_EN, 420, 400, 380, 360, 360, 340),
    "Q460": _grade(_EN, 460, 440, 420, 400, 400, 380),
    "SS400": _grade(_JIS, 245, 235, 215, 215),
    "SM400": _grade(_JIS, 245, 235, 215, 215),
    "SM490": _grade(_JIS, 325, 315, 295, 295),
    "SM490Y": _grade(_JIS, 365, 355, 335, 325),
    "SM520": _grade(_JIS, 365, 355, 335, 325),
    "SM570": _grade(_JIS, 460, 450, 430, 420),
    "SN400": _grade(_JIS, 235, 235, 215, 215),
    "SN490": _grade(_JIS, 325, 325, 295, 295),
    "A36": _grade((200,), 250),
    "A572-50": _grade((100,), 345),
}
_GRADE = re.compile(r"(?<![A-Z\d])(SM ?490 ?Y|(?:S[MNS]?|Q) ?\d{3}|A ?36|A ?572(?=\W*(?:GR\w*\W*)?50))(?!\d)")


def grade_named(text: str) -> str | None:
    """The one key of GRADES that a name such as "S355J2+N" or "SM520C" stands for."""
    names = {name.replace(" ", "").replace("A572", "A572-50") for name in _GRADE.findall(text[:200].upper())}
    return names.pop() if len(names) == 1 and names <= GRADES.keys() else None


def _known_grade(value: Any) -> Any:
    if isinstance(value, str) and grade_named(value) is None:
        raise ValueError(f"is '{value:.40}', which is unknown. Give yield_strength, or one of: {', '.join(GRADES)}")
    return value


def _steel_strength(value: Any) -> Any:
    if type(value) in (int, float) and not 1e8 <= value <= 2e9:
        raise ValueError(f"is {value:g}, which is no steel's. Give it in Pa: 345 MPa is 345e6")
    return value


Strength = Annotated[Positive, BeforeValidator(_steel_strength)]


class Steel(Section):
    """The steel of a length of a tube. It starts where the one before it ends."""

    top: Number | None = key(None, "Elevation in m at which it ends, counted as the stations; the top by default.")
    grade: Annotated[str, BeforeValidator(_known_grade)] | None = key(
        None, "A grade such as S355J2, Q355 or SM520C, whose strength follows the wall's thickness."
    )
    yield_strength: Strength | None = key(
        None, "Yield strength in Pa, in place of a grade. With neither, design.yield_strength or S355 holds."
    )

    @model_validator(mode="after")
    def _one_of_them(self) -> Self:
        if self.grade and self.yield_strength:
            raise ValueError("has both a grade and a yield_strength. Keep one")
        return self

    @property
    def bands(self) -> Grade | None:
        """Its strength at each thickness, or None where it gives neither grade nor strength."""
        if self.yield_strength:
            return Grade((float("inf"),), (self.yield_strength,))
        return GRADES.get(grade_named(self.grade or "") or "")

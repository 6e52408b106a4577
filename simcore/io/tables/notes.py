"""The units that titles, comments and footnotes state, and the columns that they apply to."""

import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace

from simcore.errors import InputError
from simcore.io.tables.cells import plain_characters
from simcore.io.tables.grid import Note
from simcore.io.tables.headers import Column, simplified, spellings, suits
from simcore.io.tables.units import conversion, parse_unit
from simcore.notices import Implausible

MAX_STATEMENTS = 1000

_WORD = re.compile(
    r"(?<![A-Za-z/])(?:[cm]?m[ ·.]?s\^?-[12]|%\s?(?:of )?g\b|ガル|[A-Za-zμ°%][A-Za-z\d'/^*·⋅・.-]*(?: per [a-z\d^]+)*)",
    re.IGNORECASE,
)
_KEYWORD = re.compile(r"(?i)(?:unit(?![ _](?:weight|mass|length|wt|\d))|units|einheit(?:en)?)\b|[単单]位(?!体|重|長)")
_STATES_UNITS = re.compile(r"(?i)\bunits\b|^\W*unit\s*[:=,;\t]|[単单]位(?!体|重|長)")
_UNMISTAKABLE = re.compile(
    r"(?i).+(/| per ).+|.*s\^?-[12]|m?gals?|ガル|%.*g|ft|feet|inch(es)?|[cm]m|[pk][cs]f|kn|kips?|knots"
)
_LEAD = re.compile(r"(?i)(?:[(\[:]|\b(?:in|of) |\b(?:float|integer), |は)\s*$")
_AFTER_A_NUMBER = re.compile(r"(?:\d\s?|[x×*]\s*\d[\d.^e-]*\W*)$")
_BEFORE_A_NUMBER = re.compile(r"""(?:[)\]][\s"',;:=]*|\s*[:=][\s"]*)[-+]?\.?\d[\d.]*(?![\d.%]| ?%| [a-z]{3})""")
_ALL_VALUES = re.compile(r"(?i)\b(all|values|dimensions|lengths)\b|寸法")
_THE_TABLE = re.compile(
    r"spectr\w+|log|boring|borehole|profile|table|stations|geometry|tower|pile|maxima|data|ordinates|depths?|"
    r".*(スペクトル|柱状図|表)"
)
_US_WORDS = re.compile(r"(?i)\b(imperial|english|british|customary|u\.?s\.?)\b")
_US_UNITS = re.compile(r"(?i)(?<![a-z])(ft|feet|foot|in|inch(es)?|[pk][cs]f|lb[sfm]?|kips?|fps)(?![a-z])")
_FOREIGN = re.compile(r"(?i)g|gals?|ft(/s)?|feet|fps|pcf|knots|mph")
# How the data came to be, as in "decimated from 200 sps", says nothing about them as they stand.
_HISTORY = re.compile(
    r"(?i)\b(?:(?:convert|decimat|\w*sampl|interpolat)ed from|originally|"
    r"original (?:sampl\w+|dt|time|step|rate|units?))\b"
    r"(?:(?! to |, |\. )[^;()]){0,60}"
)


@dataclass(frozen=True)
class Statement:
    """A unit in free text."""

    line: int
    unit: str
    subject: str  # the words since the unit before it
    explicit: bool  # it follows the word "unit"
    marked: bool  # it is explicit, stands in brackets or after "in", or cannot be an ordinary word
    measured: bool  # it follows a number, as in 20 m
    labels_a_number: bool  # as in "Hub height (m): 80"


def without_history(text: str) -> str:
    return _HISTORY.sub("", text)


def statements(notes: Sequence[Note]) -> Iterator[Statement]:
    for line, note in notes:
        text, end = without_history(plain_characters(note)).lstrip("#!%/ "), 0
        keyword = _KEYWORD.search(text)
        for word in _WORD.finditer(text):
            unit, before, after = word[0].rstrip(".-*/'"), text[: word.start()][-80:], text[word.end() :][:80]
            parsed = parse_unit(unit)
            if parsed is None or not (any(parsed.powers) or parsed.scale != 1) or _is_a_word(unit, before, after):
                continue
            explicit = bool(keyword and keyword.end() <= word.start())
            purpose = re.match(r" for ([^,;]*)", after)
            subject = purpose[1] if purpose else text[end : word.start()][-200:]
            end = word.end() + (purpose.end() if purpose else 0)
            marked = explicit or bool(_LEAD.search(before) or _UNMISTAKABLE.fullmatch(unit))
            labels = not explicit and bool(_BEFORE_A_NUMBER.match(after))
            yield Statement(line, unit, subject, explicit, marked, bool(_AFTER_A_NUMBER.search(before)), labels)


def _is_a_word(unit: str, before: str, after: str) -> bool:
    """Whether something that spells a unit is the word "in", or a symbol as in `T in s` or `damping (h)`."""
    if unit.lower() == "in":
        return bool(re.match(r"\s+(?!and |for )[^\s,;]|\s*:", after))
    is_subject = len(unit) == 1 and re.match(r"\s*(?:in\b|[:=(\[])" if unit in "tTHN" else r"\s+in\b", after)
    return unit.lower() in ("h", "hr", "min") or bool(is_subject) or (unit == "T" and not _KEYWORD.search(before))


def units_from_notes(notes: Sequence[Note], stated: dict[Column, str | None], warnings: list[str]) -> dict[Column, str]:
    """The unit of each column to which the header gives none (None in `stated`) but a note does."""
    # Repeats add nothing, and would make the comparisons below slow.
    everything = list({replace(one, line=0): one for one in reversed(list(statements(notes)))}.values())[::-1]
    if len(everything) > MAX_STATEMENTS:
        raise InputError(f"mentions units more than {MAX_STATEMENTS:,} times in its comments. Shorten them.")
    specific, general = _by_subject(everything, list(stated))
    applicable = [one for one in general if _is_sweeping(one) or _is_of_the_table(one)]
    units = {}
    for column, unit in stated.items():
        if unit is not None:
            warnings += _contradictions(specific[column], column, unit)
        elif claims := specific[column] or _fitting(applicable, column):
            units[column] = _agreed(claims, column)
    bare = [column for column, unit in stated.items() if unit is None and column not in units and column.unit]
    for statement in general:
        candidates = units if statement in applicable else ()
        takers = [column for column in candidates if not specific[column] and _fitting([statement], column)]
        warnings += _doubts(statement, takers, bare)
        if not takers:
            warnings += _against_headers(statement, general, stated)
    if bare:
        warnings += _unread_statements(notes, everything, bare[0]) + _hints(everything, stated, bare)
    return units


def _by_subject(known: list[Statement], columns: list[Column]) -> tuple[dict[Column, list[Statement]], list[Statement]]:
    """The statements about each column, and those that plainly give a unit but name no column."""
    units = [one for one in known if not one.measured and not one.labels_a_number]
    specific = {column: [one for one in units if _is_about(one, column)] for column in columns}
    return specific, [one for one in units if one.marked and not any(one in about for about in specific.values())]


def _against_headers(statement: Statement, general: list[Statement], stated: dict[Column, str | None]) -> list[str]:
    """Warn of a unit that is meant for the whole table, but that no header has."""
    headed = {column: unit for column, unit in stated.items() if unit is not None}
    if not _is_sweeping(statement) or any(unit and _same(unit, statement.unit, one) for one, unit in headed.items()):
        return []
    return [
        warning
        for column, unit in headed.items()
        if not (unit and any(_same(one.unit, unit, column) for one in general))
        for warning in _contradictions(_fitting([statement], column), column, unit)
    ]


def _hints(known: list[Statement], stated: dict[Column, str | None], bare: list[Column]) -> list[str]:
    """Signs that columns without a unit are not in SI: a header in US units, or a title such as "PGA 0.3 g"."""
    warnings: list[str] = []
    imperial = [unit for unit in stated.values() if unit and _US_UNITS.search(unit.partition(" ")[0])]
    for column in (column for column in bare if _has_dimension(column, 0) or _has_dimension(column, 1)):
        mentions = [one for one in known if (one.measured or one.labels_a_number) and suits(one.unit, column)]
        signs = [f"another column is in {unit}" for unit in imperial]
        signs += [f"line {one.line} uses {one.unit}" for one in mentions if _FOREIGN.fullmatch(one.unit)]
        for sign in signs[:1]:
            warnings.append(Implausible(f"'{column.name}' names no unit and is read in {column.unit}, though {sign}."))
    return warnings


def _is_about(statement: Statement, column: Column) -> bool:
    """Whether the words before a unit name the column. An unmarked unit must follow the name at once."""
    words = [simplified(word) for word in re.findall(r"[^\s,;:=()\[\]、]+", statement.subject)]
    runs = {
        "".join(words[start:stop])
        for start in range(len(words))
        for stop in range(start + 1, start + 5)
        if statement.marked or stop >= len(words)
    }
    names = spellings((column,))[column]
    in_kanji = statement.marked and any(
        len(name) > 1 and name[0] > "\u3000" and name in "".join(words) for name in names
    )
    return suits(statement.unit, column) and bool(
        in_kanji or names & (runs | {run.removesuffix("s") for run in runs if len(run) > 3})
    )


def _fitting(claims: list[Statement], column: Column) -> list[Statement]:
    """Those of the column's dimension. A mass stands for its weight only where no force is stated."""
    suited = [claim for claim in claims if suits(claim.unit, column)]
    target = parse_unit(column.unit or "")
    return [
        claim for claim in suited if (one := parse_unit(claim.unit)) and target and one.powers == target.powers
    ] or suited


def _same(first: str, second: str, column: Column) -> bool:
    one, other = (conversion(unit, column.unit or "") for unit in (first, second))
    return one is not None and other is not None and abs(one / other - 1) < 1e-9


def _agreed(claims: list[Statement], column: Column) -> str:
    first = claims[0]
    for other in (claim for claim in claims if not _same(claim.unit, first.unit, column)):
        raise InputError(
            f"'{column.name}' may be in {first.unit} (line {first.line}) or in {other.unit} (line {other.line}). "
            f"State its unit in the header, as in {column.name} ({first.unit})."
        )
    return first.unit


def _contradictions(claims: list[Statement], column: Column, unit: str) -> list[str]:
    if any(_same(claim.unit, unit, column) for claim in claims):
        return []
    text = f"but the header gives '{column.name}' in {unit}, which is used."
    return [Implausible(f"line {claim.line} states {claim.unit}, {text}") for claim in claims[:1]]


def _is_sweeping(statement: Statement) -> bool:
    """Whether a unit is plainly meant for the whole table, and not just for something in its title."""
    return statement.explicit or bool(
        _ALL_VALUES.search(statement.subject) or not re.search(r"\w{3}", statement.subject)
    )


def _is_of_the_table(statement: Statement) -> bool:
    """Whether a unit follows a word for the table, as in "Boring log B-1 (ft)". An acceleration can be little else."""
    words = re.findall(r"[\w-]+", statement.subject.lower())
    words = [word for word in words if not re.search(r"\d|^(in|is|are|given|as|a|fraction|of)$", word)]
    is_ordinate = statement.unit in ("g", "gal", "Gal", "cm/s2") and not {"pga", "peak", "ag"} & set(words)
    return is_ordinate or bool(words and _THE_TABLE.fullmatch(words[-1]))


def _has_dimension(column: Column, axis: int) -> bool:
    return bool((unit := parse_unit(column.unit or "")) and unit.powers[axis])


def _doubts(statement: Statement, takers: list[Column], bare: list[Column]) -> list[str]:
    """What a unit that names no column leaves open. "Units: kN, m" does not say that a stiffness is in kN/m²."""
    unit, start = parse_unit(statement.unit), f"line {statement.line} states {statement.unit}"
    if unit is None or unit.scale == 1:
        return []
    if not any(unit.powers) and len(takers) > 1:
        raise InputError(f"{start}, but not for which columns. State it in their headers, as in {takers[0].name} (%).")
    axes = [0, 1] if _US_UNITS.search(statement.unit) else [axis for axis in (1, 0) if unit.powers[axis]][:1]
    warnings: list[str] = []
    if not takers and not _is_sweeping(statement):  # it may be about something else, as in "Casing in mm"
        axes, bare = [0, 1, 2, 3], [column for column in bare if suits(statement.unit, column)]
    for column in [column for column in bare if any(_has_dimension(column, axis) for axis in axes)][:1]:
        if _is_sweeping(statement):
            raise InputError(f"{start}, which leaves the unit of '{column.name}' open. State it in the header.")
        warnings.append(Implausible(f"{start}, but '{column.name}' names no unit and is read in {column.unit}."))
    if takers and not _is_sweeping(statement):
        warnings.append(Implausible(f"{start}, which is taken as the unit of {', '.join(c.name for c in takers)}."))
    return warnings


def _unread_statements(notes: Sequence[Note], known: list[Statement], bare: Column) -> list[str]:
    """Lines that speak of units, such as "Units: imperial" or "unit: 0.1 gal", but give none that can be used."""
    warnings: list[str] = []
    usable, scaled = ({one.line for one in known if one.explicit and one.measured == flag} for flag in (False, True))
    for line, text in notes:
        if line in usable or not _STATES_UNITS.search(text) or re.search(r"(?i)\b(SI|metric|MKS)\b", text):
            continue
        problem = f"line {line} speaks of units, but gives none that can be used for '{bare.name}': {text.strip():.60}"
        if line in scaled or _US_WORDS.search(text):
            raise InputError(f"{problem}. State each column's unit in its header.")
        warnings.append(Implausible(f"{problem}. It is read in {bare.unit}."))
    return warnings

"""Plain text, spreadsheet exports and JMA CSV: columns with or without time, or several samples a line."""

import re
from dataclasses import dataclass

import numpy as np

from simcore.arrays import Array
from simcore.errors import InputError
from simcore.io.records.blocks import FEW, Block, check_continuous, read_blocks
from simcore.io.records.channel import (
    MAX_CHANNELS,
    MAX_SAMPLES,
    Channel,
    NotAcceleration,
    direction,
    quantity_of,
    wrong_quantity,
)
from simcore.io.records.completion import complete_step, complete_unit
from simcore.io.records.numbers import bad_cell, to_array
from simcore.io.records.stamps import clock_seconds, even_step, is_ramp
from simcore.io.records.titles import Title, channel_names, named_quantity, read_title, time_unit
from simcore.io.tables.cells import CLOCK, to_number
from simcore.io.tables.grid import Grid, parse_grid
from simcore.io.tables.headers import Column, aliases, match_header, split_unit
from simcore.io.tables.units import conversion, parse_unit
from simcore.notices import Implausible

IN_READING_ORDER = "all"  # the --channel that reads each line's values as successive samples
MOTIONS = ("acceleration", "velocity", "displacement")
LONGEST_STEP = 0.5  # s; an unlabelled column with a longer step counts rows or milliseconds
KNOWN_FORMATS = "PEER AT2, K-NET, KiK-net, JMA, CSMIP V2, COSMOS, SMC and ESM"

_TIME_NAMES = (
    "t, times, timestamp, elapsed time, relative time, sec, seconds, 時間, 時刻, 时间, zeit, temps, tiempo, tempo"
)
_TIME = Column("time", "s", aliases(_TIME_NAMES))
_BEFORE_A_UNIT = re.compile(r"[ _,:]+(?:in )?|/(?=[ a-z]*$|[cm]?m/)")


@dataclass(frozen=True)
class Flags:
    """The user's `--dt` and `--channel`, which only break ties here."""

    dt: float | None
    channel: str | None


def read_plain(lines: list[str], flags: Flags) -> list[Channel]:
    grid = parse_grid(lines, None, MAX_SAMPLES)
    channels, refusals = list[Channel](), list[InputError]()
    try:
        for block in read_blocks(grid, lines):
            try:
                channels += _read_block(block, flags)
            except NotAcceleration as error:  # blocks of velocity may follow the acceleration
                refusals.append(error)
    except InputError as error:
        if (
            not isinstance(error, NotAcceleration)
            and KNOWN_FORMATS not in error.message
            and _has_agency_header(grid, lines)
        ):
            raise _unknown_format(f"As a plain table it fails: {error.message.partition('. ')[0]}.") from None
        raise
    if not channels:
        raise refusals[0]
    for channel in channels:
        channel.warnings += grid.warnings
        channel.layout += f"; {len(refusals)} blocks of other quantities not used" if refusals else ""
    return channels


def _has_agency_header(grid: Grid, lines: list[str]) -> bool:
    """Lines of text and then rows of integers, or a long title over fixed fields, as the networks write them."""
    title = [text for number, text in grid.notes if grid.lines and number < grid.lines[0] and text[:1] != "#"]
    integers = any(re.fullmatch(r"(\s*-?\d+\b){8,}\s*", line[:200]) for line in lines[:60])
    return grid.delimiter == " " and len(grid.numeric) > 3 and len(title) >= (1 if integers else 6)


def _unknown_format(reason: str) -> InputError:
    return InputError(
        f"is in an unknown format, or damaged. {reason} The known formats are {KNOWN_FORMATS}. "
        "Export it as columns of time and acceleration."
    )


def _read_block(block: Block, flags: Flags) -> list[Channel]:
    title, inherited = read_title(block.notes + block.header_notes), read_title(block.inherited)
    _take_size_lines(block, title, flags)
    title = Title(title.steps or inherited.steps, title.counts or ([] if block.notes else inherited.counts[:1]))
    has_cards = _drop_card_numbers(block)
    width = len(block.headers) or max(map(len, block.rows[-2:] + block.rows[1:2]))
    for row, line in zip(block.rows, block.lines, strict=True):
        if len(row) > width:
            raise InputError(f"line {line} has more values than the other lines. Correct it, or mark it with #.")
    if len(block.rows) == 1 or width > MAX_CHANNELS or (has_cards and width == 8):
        channels = [_in_reading_order(block, range(width))]
    else:
        channels = _channels(block, width, title, flags)
    if any(channel.dt is None for channel in channels) and title.count != len(channels[0].values):
        check_continuous(block, by_row=len(channels[0].values) <= len(block.rows))
    names = channel_names(block.notes + block.header_notes, len(channels))
    for channel, name in zip(channels, names or [""] * len(channels), strict=True):
        channel.calibrated = False
        channel.warnings += block.warnings
        channel.layout = f"plain table, lines {block.lines[0]}–{block.lines[-1]}{channel.layout}"
        complete_unit(channel, block)
        complete_step(channel, title, flags.dt)
        if name and (block.inherited or not direction(channel.name)) and (len(channels) == 1 or not channel.name):
            channel.name = name
    return channels


def _take_size_lines(block: Block, title: Title, flags: Flags) -> None:
    """One or two first lines of bare numbers that give the count, and perhaps the step, of what follows."""
    for taken in (2, 1):
        cells, rest = [cell for row in block.rows[:taken] for cell in row if cell], block.rows[taken:]
        values = [to_number(cell, block.mark) or 0.0 for cell in cells[:3]]
        counts = [int(value) for value in values if value >= 10 and value.is_integer()]
        steps = [value for value in values if 0 < value < LONGEST_STEP]
        if len(counts) == 1 and len(cells) == 1 + len(steps) <= 2 and _is_a_count(counts[0], len(cells), block, rest):
            title.counts.append((counts[0], block.lines[0]))
            title.steps += [(step, block.lines[0]) for step in steps]
            del block.rows[:taken], block.lines[:taken]
            return
    is_step = flags.dt and [to_number(cell, block.mark) for cell in block.rows[0]] == [flags.dt]
    if is_step and block.rows[1:] and len(block.rows[0][0]) < len(block.rows[1][0].lstrip("-")):
        block.warnings.append(Implausible(f"line {block.lines[0]} equals the step, but is read as a sample."))


def _is_a_count(count: int, size_cells: int, block: Block, rest: list[list[str]]) -> bool:
    """Whether a whole number at the top equals the number of samples below it, or cannot be one of them."""
    if not rest:
        return False
    following = [abs(to_number(cell, block.mark) or 0.0) for row in rest[:FEW] for cell in row[:FEW]]
    stands_out = count > 10 * max(following) and not all(value.is_integer() for value in following)
    out_of_place = len(block.rows[0]) != len(rest[0]) or (stands_out and (size_cells == 2 or count > 999))
    return out_of_place or count in (len(rest), sum(bool(cell) for row in rest for cell in row))


def _drop_card_numbers(block: Block) -> bool:
    """SHAKE's cards hold eight samples and then their own number, which closes a short last card too."""
    rows = block.rows
    if (
        len(rows) < 2
        or len(rows[0]) < 5
        or not rows[0][-1].isdecimal()
        or not all("." in cell for cell in rows[0][:-1])
    ):
        return False
    first = int(rows[0][-1][:12])
    if len(rows[0]) < 9 and len(rows[-1]) == len(rows[0]):
        return False  # a column of row numbers, which is told from the rest later
    if any(row[-1] != str(number) for number, row in enumerate(rows, first)):
        return False
    block.rows, block.headers = [row[:-1] for row in rows], []
    return True


def _channels(block: Block, width: int, title: Title, flags: Flags) -> list[Channel]:
    _refuse_header_numbers(block)
    columns = [_column(block, at) for at in range(width)]
    whole = min(map(len, columns))
    headers, even = block.headers, [column[:whole] for column in columns]
    if len(headers) > 1 and whole >= FEW and is_ramp(even[0]) and named_quantity(headers[0]) in MOTIONS:
        headers = []  # a title such as "Acceleration record", which has as many words as there are columns
    clocks = _time_columns(even, headers, title)
    hints = [step for step, _ in title.steps] + [flags.dt or 0.0]
    if len(clocks) > 1 and clocks == list(range(0, width, 2)) and even[0][0] < even[2][0] < even[0][1]:
        values = _in_reading_order(block, range(width)).values  # several pairs of time and acceleration a line
        if len(values) % 2:
            raise bad_cell("", block.lines[-1])
        lines = np.repeat(block.lines, len(clocks)).tolist()
        return _by_column([values[::2], values[1::2]], headers[:2] or ["", ""], [0], lines, hints, block)
    others = [at for at in range(width) if at not in clocks]
    short_end = whole < len(block.rows)
    if others and _is_one_series([even[at] for at in others], headers, short_end, title, flags, timed=bool(clocks)):
        series = _in_reading_order(block, others)
        if clocks and (step := _step(columns[clocks[0]], "", block.lines, [], block)):  # each line starts with a time
            series.dt = float(f"{step / len(others):.12g}")
        return [series]
    # Only a delimiter shows which of several columns has ended.
    if short_end and not (block.keeps_places and any(len(columns[at]) == len(block.rows) for at in others)):
        raise bad_cell("", block.lines[whole])
    return _by_column(columns, headers or [""] * width, clocks, block.lines, hints, block)


def _refuse_header_numbers(block: Block) -> None:
    """Several networks put rows of integers between their text and their samples."""
    first, middle = block.rows[0], block.rows[len(block.rows) // 2]
    are_integers = len(first) > 4 and len(set(first)) > 2 and all(re.fullmatch(r"-?\d+", cell) for cell in first)
    if are_integers and all("." in cell for cell in middle):
        raise _unknown_format(f"Line {block.lines[0]} holds integers that are no samples.")


def _column(block: Block, at: int) -> Array:
    """A column's values, down to its last."""
    cells = [row[at] if at < len(row) else "" for row in block.rows]
    while len(cells) > 2 and not cells[-1]:
        cells.pop()
    if CLOCK.fullmatch(cells[0]):
        return clock_seconds(cells, block.lines[: len(cells)])
    return to_array(cells, block.lines[: len(cells)], block.mark)


def _is_time(header: str) -> bool:
    unit = _name_and_unit(header)[1]
    return bool(
        match_header(header, [_TIME])
        or (unit and unit.islower() and conversion(unit, "s") and not named_quantity(header))
    )


def _name_and_unit(header: str) -> tuple[str, str | None]:
    name, unit = split_unit(header)
    if unit is not None:
        return name, unit
    if (quantity_of(name) == "acceleration" and name != "G") or ("/" in name and quantity_of(name)):
        return "", name
    for gap in _BEFORE_A_UNIT.finditer(name):
        before, after = name[: gap.start()], name[gap.end() :]
        # A short word such as G or m is a unit only after a name that calls for one.
        called_for = "_" in gap[0] or named_quantity(before) or direction(before) or len(before) <= 2
        if quantity_of(after) and (len(after) > 2 or called_for) and not re.search(r" [\d.]+$", before):
            return before, after
    return name, None


def _is_telling(header: str) -> bool:
    """Whether a word is a column's name rather than part of a title."""
    name, unit = _name_and_unit(header)
    return bool(unit or direction(name) or named_quantity(name) or re.fullmatch(r"[xyz]|[a-z_]+\d+", name.lower()))


def _time_columns(columns: list[Array], headers: list[str], title: Title) -> list[int]:
    """The columns of times or row numbers, the one to trust first."""
    if len(columns) == 1:
        return [0] if headers and match_header(headers[0], [_TIME]) else []
    if not headers and title.count == sum(map(len, columns)):
        return []
    named = [at for at, header in enumerate(headers) if _is_time(header)]
    motions = [at for at, header in enumerate(headers) if named_quantity(header) in MOTIONS]
    ramps = [at for at, column in enumerate(columns) if at not in named + motions and is_ramp(column)]
    if len(columns[0]) < FEW:  # a few samples of motion may well run one way
        ramps = [at for at in ramps if (at == 0 and not named) or (np.diff(columns[at]) == 1).all()]
    else:  # so may a drifting displacement, but not in even steps
        first = [] if named else ramps[:1]
        ramps = first + [
            at for at in ramps[len(first) :] if np.ptp(np.diff(columns[at])) < 0.5 * np.diff(columns[at]).mean()
        ]
    clocks = named + sorted(ramps, key=lambda at: bool((np.diff(columns[at]) == 1).all()))
    return clocks[:1] if len(clocks) == len(columns) else clocks


def _is_one_series(
    columns: list[Array], headers: list[str], short_end: bool, title: Title, flags: Flags, *, timed: bool
) -> bool:
    """Whether columns are successive samples rather than channels."""
    if len(columns) == 1 or sum(map(_is_telling, headers)) > 1:
        return not headers and not timed
    table = np.column_stack(columns)
    if (flags.channel or "").lower() == IN_READING_ORDER:
        return title.count is None or title.count > len(table) + 1
    if title.count is not None and not timed:
        return title.count > len(table) + 1
    # Ground motion is smooth in time. So a series moves as little from the end of one line to the start of the next as
    # it does along a line, and further down a column; channels move least down their columns.
    along = np.abs(np.diff(table, axis=1)).sum() / (len(columns) - 1)
    down, turning = np.abs(np.diff(table, axis=0)).sum() / len(columns), np.abs(table[1:, 0] - table[:-1, -1]).sum()
    if len(table) >= FEW / 4 and (down < 0.7 * along or turning > 3 * along):
        return False
    if timed:
        return bool(len(columns) > 3 and not headers and max(along, turning) < 0.7 * down)
    return bool(along < 0.7 * down or (len(columns) > 3 and not headers and (short_end or flags.channel is None)))


def _in_reading_order(block: Block, positions: range | list[int]) -> Channel:
    cells = [row[at] if at < len(row) else "" for row in block.rows for at in positions]
    while cells and not cells[-1]:
        cells.pop()
    values = to_array(cells, np.repeat(block.lines, len(positions))[: len(cells)], block.mark)
    layout = f", {len(positions)} successive samples a line" if len(positions) > 1 else ""
    return Channel("", values, None, None, layout=layout)


def _by_column(
    columns: list[Array], headers: list[str], clocks: list[int], lines: list[int], hints: list[float], block: Block
) -> list[Channel]:
    if named_quantity(headers[0]) == "a spectrum":
        raise wrong_quantity("a spectrum")
    channels, others = [], []
    for at in (at for at in range(len(columns)) if at not in clocks):
        name, unit = _name_and_unit(headers[at])
        quantity = (unit and quantity_of(unit)) or named_quantity(name)
        is_foreign = quantity is None and unit and len(unit) > 1 and (known := parse_unit(unit)) and known.powers[1]
        if quantity in ("velocity", "displacement") or is_foreign:
            others.append((quantity or name) + (f" ({unit})" if unit else ""))
            continue
        channel = Channel(name, columns[at], unit if unit and quantity_of(unit) else None, None)
        channel.layout = f", column {at + 1} of {len(columns)} numeric" if len(columns) > 1 else ""
        if clocks:
            clock = max((clock for clock in clocks if clock < at and _is_time(headers[clock])), default=clocks[0])
            if len(columns[clock]) < len(columns[at]):
                raise bad_cell("", lines[len(columns[clock])])
            channel.dt = _step(columns[clock], headers[clock], lines, hints, block)
        if len(columns[at]) < len(columns[clock] if clocks else lines):
            channel.warnings.append(f"its column ends at line {lines[len(columns[at]) - 1]}, before the others.")
        if unit and not channel.unit:
            channel.name = headers[at]
        channels.append(channel)
    if not channels:
        raise wrong_quantity(others[0] if others else "times alone")
    return channels


def _step(times: Array, header: str, lines: list[int], hints: list[float], block: Block) -> float | None:
    """The step in s, or None for a column that may only count the rows."""
    named = match_header(header, [_TIME])
    unit = named[0][1] if named else split_unit(header)[1]
    if unit in (None, "-"):
        unit = time_unit(block.notes + block.inherited) if named or (np.diff(times) != 1).any() else None
    factor = conversion(unit, "s") if unit else None
    step = even_step(times, lines, [hint / (factor or 1) for hint in hints])
    return step * factor if factor else step if step <= LONGEST_STEP and not (named and unit) else None

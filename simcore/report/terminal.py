"""The short summary that a command prints."""

from rich import box
from rich.cells import cell_len
from rich.console import Console, JustifyMethod
from rich.table import Table as RichTable
from rich.text import Text

from simcore.errors import harmless
from simcore.report.conclusion import stated_conclusion
from simcore.report.format import TextTable, column_blocks, consistent_units, leading_tables
from simcore.results.model import Result

MAX_ROWS = 120
MAX_READINGS = 40
PIPED_WIDTH = 160
_GAP = 2  # characters between columns
_UNWRAPPED_TEXT = 32


def plain(text: str, style: str = "") -> Text:
    """Users' text without markup or control codes."""
    return Text(harmless(text), style=style)


def console(*, stderr: bool = False) -> Console:
    stream = Console(stderr=stderr, highlight=False)
    return stream if stream.is_terminal else Console(stderr=stderr, highlight=False, width=PIPED_WIDTH)


def print_table(table: TextTable) -> None:
    """A table too wide for the terminal goes on in further blocks, each led by its first column."""
    out, columns = console(), list(zip(table.header, *table.rows, strict=True))
    natural = [max(map(cell_len, cells)) for cells in columns]
    least = [_least_width(cells, numeric) for cells, numeric in zip(columns, table.numeric, strict=True)]
    out.print(plain(f"\n{table.title}", "bold"))
    for number, block in enumerate(column_blocks(least, out.width, _GAP)):
        grid = RichTable(box=box.SIMPLE_HEAD, show_edge=False, padding=(0, 0, 0, 1), pad_edge=False)
        widths = _widened([least[at] for at in block], [natural[at] for at in block], out.width)
        for at, width in zip(block, widths, strict=True):
            justify: JustifyMethod = "right" if table.numeric[at] else "left"
            grid.add_column(plain(table.header[at]), justify=justify, overflow="fold", width=width)
        for row in table.rows:
            grid.add_row(*(plain(row[at]) for at in block))
        out.print(*(["", grid] if number else [grid]))
    if table.note:
        out.print(plain(table.note.strip(), "dim"))


def _least_width(cells: tuple[str, ...], numeric: bool) -> int:
    """Headings wrap between words. Numbers never wrap, and text only where it is long."""
    heading, *body = cells
    longest = max(map(cell_len, body), default=0)
    return max(1, *map(cell_len, heading.split()), longest if numeric else min(longest, _UNWRAPPED_TEXT))


def _widened(widths: list[int], wanted: list[int], room: int) -> list[int]:
    """Share out the spare room, first to the columns that need least of it."""
    widths, spare = list(widths), max(0, room - sum(widths) - _GAP * (len(widths) - 1))
    for done, at in enumerate(sorted(range(len(widths)), key=lambda at: wanted[at] - widths[at])):
        lacking = wanted[at] - widths[at]
        extra = lacking if lacking <= spare else spare // (len(widths) - done)
        widths[at], spare = widths[at] + extra, spare - extra
    return widths


def print_result(result: Result) -> None:
    out = console()
    out.print(plain(f"{result.case.name} ({result.study})", "bold"))
    if sentences := stated_conclusion(result):
        colour = {True: " green", False: " red", None: ""}[result.summary.get("passes")]
        out.print(plain(sentences[0], "bold" + colour), *map(plain, sentences[1:]), sep="\n")
    if readings := result.summary.get("read", []):
        if (more := len(readings) - MAX_READINGS) > 0:
            readings = [*readings[:MAX_READINGS], f"and {more} more files, listed in the report"]
        out.print(plain("\n".join(f"Read {line}" for line in readings), "dim"), soft_wrap=True)
    if unused := result.summary.get("unused"):
        out.print(plain(f"Not used by this run: {', '.join(unused)}", "dim"))
    with consistent_units(result):
        for table in leading_tables(result, MAX_ROWS, levels=(0.85,)):
            print_table(table)
    if result.notes:
        out.print(plain("\n" + "\n".join(result.notes)))

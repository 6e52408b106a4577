"""Short views of results, cases, records and their parts, for `repr` and for notebooks. Nothing here draws a figure."""

from dataclasses import dataclass, field
from html import escape

from rich.cells import cell_len

from simcore.case.base import Section
from simcore.case.model import TITLE_BLOCK, Case
from simcore.motion import Record
from simcore.report.conclusion import conclusion
from simcore.report.format import TextTable, consistent_units, leading_tables, number, shortened, text_table
from simcore.results.model import Data, Quantity, Result, Table
from simcore.results.modes import Matrices, Modes

Viewable = Result | Section | Modes | Table | Quantity | Data | Record | Matrices

_MOST_ROWS = 10
_MOST_COLUMNS = 8
_MOST_TABLES = 2
_MOST_SENTENCES = 8
_MOST_WARNINGS = 3
_LONGEST_CELL = 32
_LONGEST_REMARK = 100  # a cell of a table that has only one or two wide columns
_LONGEST_SENTENCE = 400


@dataclass(frozen=True)
class _View:
    title: str
    lines: list[str] = field(default_factory=list)
    tables: list[TextTable] = field(default_factory=list)
    closing: str = ""


def text_form(subject: Viewable) -> str:
    """A screenful of plain text at most, for `__repr__`."""
    if isinstance(subject, Section) and not isinstance(subject, Case):  # one line, because they come in lists
        view = _View(shortened(f"{type(subject).__name__}({_given_keys(subject)})", 600))
    else:
        view = _view(subject)
    blocks = ["\n".join([view.title, *view.lines]), *map(_aligned, view.tables), view.closing]
    text = "\n\n".join(filter(None, blocks))
    return "".join(letter if letter.isprintable() or letter == "\n" else " " for letter in text)


def html_view(subject: Viewable) -> str:
    """A few kB of HTML in which users' text is escaped, for `_repr_html_`. The notebook styles it."""
    view = _view(subject)
    parts = [f"<p><b>{escape(view.title)}</b></p>"]
    if view.lines:
        parts.append(f"<ul>{''.join(f'<li>{escape(line)}</li>' for line in view.lines)}</ul>")
    for table in view.tables:
        head = _html_row(table.header, table.numeric, "th")
        body = "".join(_html_row(row, table.numeric, "td") for row in table.rows)
        caption = f"<caption>{escape(table.title)}</caption>" if table.title else ""
        parts.append(f"<table>{caption}<thead>{head}</thead><tbody>{body}</tbody></table>")
        parts.append(_small_print(table.note))
    parts.append(_small_print(view.closing))
    # These classes keep MathJax from reading users' dollar signs as formulas.
    return f'<div class="tex2jax_ignore mathjax_ignore">{"".join(parts)}</div>'


def _small_print(text: str) -> str:
    return f"<p><small>{escape(text)}</small></p>" if text else ""


def _html_row(cells: list[str], numeric: list[bool], tag: str) -> str:
    styles = ("" if is_number else ' style="text-align:left"' for is_number in numeric)  # notebooks align to the right
    html = (f"<{tag}{style}>{escape(cell)}</{tag}>" for cell, style in zip(cells, styles, strict=True))
    return f"<tr>{''.join(html)}</tr>"


def _view(subject: Viewable) -> _View:
    if isinstance(subject, Result):
        view = _result_view(subject)
    elif isinstance(subject, Case):
        view = _case_view(subject)
    elif isinstance(subject, Modes):
        view = _modes_view(subject)
    elif isinstance(subject, Section):
        view = _section_view(subject)
    elif isinstance(subject, Quantity):
        view = _View(_quantity_line(subject))
    elif isinstance(subject, Data):
        view = _View(f"Array of shape {subject.values.shape} in {subject.unit}".removesuffix(" in "))
    elif isinstance(subject, Record):
        view = _record_view(subject)
    elif isinstance(subject, Matrices):
        view = _matrices_view(subject)
    else:
        view = _View(f"Table: {subject.title}", tables=[_first_rows(subject)])
    lines = [shortened(line, _LONGEST_SENTENCE) for line in view.lines]
    tables = view.tables if isinstance(subject, Section) else list(map(_cut, view.tables))
    return _View(shortened(view.title, 160), lines, tables, shortened(view.closing, 600))


def _result_view(result: Result) -> _View:
    with consistent_units(result):
        lines = _first(conclusion(result), _MOST_SENTENCES, "sentences in the report")
        longest = max(map(len, result.tables.values()), default=0)
        tables = leading_tables(result, longest, levels=(0.85,))[:_MOST_TABLES]
    lines += _first([f"Failed: {text}" for text in result.failures], _MOST_WARNINGS, "in .failures")
    lines += _warning_lines(result.warnings)
    parts = {name: getattr(result, name) for name in ("reference", "formulas", "tables", "arrays")}
    counts = [f"{len(part)} in .{name}" for name, part in parts.items() if part]
    listed = {"Entries": counts, "Tables": list(result.tables)}
    closing = " ".join(f"{title}: {', '.join(names)}." for title, names in listed.items() if names)
    return _View(f"Result of {result.study}: {result.case.name}", lines, tables, closing)


def _case_view(case: Case) -> _View:
    lines = [f"{name}: {getattr(case, name)}" for name in TITLE_BLOCK if getattr(case, name)]
    for name, value in case:
        if isinstance(value, Section) and name in case.model_fields_set:
            lines.append(f"[{name}] {_given_keys(value)}")
        elif isinstance(value, tuple) and value and isinstance(value[0], Section):
            lines.append(f"[[{name}]] × {len(value)}")
    closing = f"Seed {case.seed}. Values are in SI units; defaults are not shown."
    closing += f" {len(case.assumed)} in .assumed." if case.assumed else ""
    return _View(f"Case: {case.name}", lines, closing=closing)


def _given(section: Section) -> dict[str, object]:
    fields = type(section).model_fields
    return {name: value for name, value in section if name in section.model_fields_set and not fields[name].exclude}


def _given_keys(section: Section) -> str:
    return ", ".join(f"{name} = {_brief(value)}" for name, value in _given(section).items())


def _section_view(section: Section) -> _View:
    """The descriptions name the units, and the values stand as they do in a case file."""
    fields = type(section).model_fields
    rows = [[name, _brief(value), fields[name].description or ""] for name, value in _given(section).items()]
    table = TextTable("", ["key", "value", "meaning"], rows, [False] * 3, "")
    return _View(type(section).__name__, tables=[table] if rows else [], closing="Defaults are not shown.")


def _quantity_line(quantity: Quantity) -> str:
    """In the unit of `value` itself, so that what is read is what a script gets."""
    error = "" if quantity.standard_error is None else f" ± {quantity.standard_error:.2g}"
    facts = [f"mean of {quantity.values.size:,}"] if quantity.values.size > 1 else []
    facts += ["± one standard error"] if error else []
    facts += [] if quantity.elevation is None else [f"at {quantity.elevation:g} m"]
    return f"{quantity.value:.4g}{error} {quantity.unit}".rstrip() + (f" ({', '.join(facts)})" if facts else "")


def _record_view(record: Record) -> _View:
    facts = f"{record.samples:,} samples at {record.dt:g} s, {record.duration:g} s long, peak {record.pga:.4g} m/s²"
    return _View(f"Record {shortened(record.name, 60)}: {facts}", _warning_lines(list(record.warnings)))


def _matrices_view(matrices: Matrices) -> _View:
    title = f"Matrices of {len(matrices.freedoms):,} freedoms: .mass, .damping and .stiffness, labelled by .freedoms"
    return _View(title, matrices.notes + _warning_lines(matrices.warnings), [_first_rows(matrices.freedoms)])


def _warning_lines(warnings: list[str]) -> list[str]:
    return _first([f"Warning: {text}" for text in warnings], _MOST_WARNINGS, "in .warnings")


def _brief(value: object) -> str:
    if isinstance(value, Section):
        return "{…}"
    if isinstance(value, tuple):
        is_short = len(value) <= 3 and not any(isinstance(item, Section) for item in value)
        return f"[{', '.join(map(_brief, value))}]" if is_short else f"[{len(value):,} entries]"
    if isinstance(value, float):
        return f"{value:g}" if float(f"{value:g}") == value else f"{value:.10g}"
    return shortened(str(value), _LONGEST_REMARK)


def _modes_view(modes: Modes) -> _View:
    tables = []
    for plane in filter(None, (modes, modes.other_plane)):
        kinds = (
            ["torsion" if twists else "bending" for twists in plane.torsional] if plane.kinds is None else plane.kinds
        )
        columns = {
            "mode": range(1, len(plane.periods) + 1),
            "kind": kinds,
            "period": plane.periods,
            "frequency": plane.frequencies,
            "damping": plane.damping_ratios,
            "effective_mass": plane.effective_mass_ratios,
        }
        units = {"period": "s", "frequency": "Hz", "damping": "%", "effective_mass": "%"}
        tables.append(text_table(Table(plane.direction, columns, units), len(plane.periods)))
    masses = f"Tower {number(modes.tower_mass)} kg; all masses together {number(modes.total_mass)} kg."
    return _View(f"Modes of {len(modes.elevation)} nodes", [masses], tables)


def _first_rows(table: Table) -> TextTable:
    text = text_table(table, _MOST_ROWS)
    size = f"{len(table):,} rows × {len(table.columns)} columns."
    return TextTable("", text.header, text.rows, text.numeric, f"{size} {table.note}")


def _first(lines: list[str], most: int, where: str) -> list[str]:
    return [*lines[:most], f"And {len(lines) - most} more {where}."] if len(lines) > most else lines


def _cut(table: TextTable) -> TextTable:
    shown = [row[:_MOST_COLUMNS] for row in (table.header, *table.rows[:_MOST_ROWS])]
    wide_columns = sum(max(map(len, column)) > _LONGEST_CELL for column in zip(*shown, strict=True))
    longest = _LONGEST_REMARK if wide_columns <= 2 else _LONGEST_CELL
    header, *rows = ([shortened(cell, longest) for cell in row] for row in shown)
    note = shortened(table.note.strip(), _LONGEST_SENTENCE)
    for kind, kept, whole in (("rows", rows, table.rows), ("columns", header, table.header)):
        if len(kept) < len(whole):
            note += f" The first {len(kept)} of {len(whole):,} {kind} are shown."
    return TextTable(shortened(table.title, 120), header, rows, table.numeric[:_MOST_COLUMNS], note.strip())


def _aligned(table: TextTable) -> str:
    widths = [max(map(cell_len, cells)) for cells in zip(table.header, *table.rows, strict=True)]
    lines = []
    for row in (table.header, *table.rows):
        padded = [(cell, " " * (width - cell_len(cell))) for cell, width in zip(row, widths, strict=True)]
        cells = [pad + cell if right else cell + pad for (cell, pad), right in zip(padded, table.numeric, strict=True)]
        lines.append("  ".join(cells).rstrip())
    return "\n".join(filter(None, (table.title, *lines, table.note)))

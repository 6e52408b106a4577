"""The chapters of a report, and what stands in each."""

from collections.abc import Callable, Iterable
from dataclasses import dataclass, replace
from typing import NamedTuple

from simcore.report.conclusion import conclusion, stated_conclusion
from simcore.report.drawing import drawings
from simcore.report.format import TextTable, leading_tables, text_table
from simcore.report.inputs import ASSUMED, input_tables, unused_tables
from simcore.report.plotting import Plot
from simcore.report.references import references
from simcore.results.model import Result

MAX_ROWS = 250


class Picture(NamedTuple):
    plot: Plot
    image: Callable[[], bytes]  # SVG, which may still be in the making


class Remarks(NamedTuple):
    title: str
    items: list[str]
    style: str = ""


class Paragraph(NamedTuple):
    text: str
    style: str = "note"


class Verdict(NamedTuple):
    sentences: list[str]
    style: str


class Sources(NamedTuple):
    items: list[str]


@dataclass(frozen=True)
class Chapter:
    """The template shows each block by its class: those above, a `TextTable`, a `Drawing` or a `Worked` check."""

    key: str
    title: str
    blocks: list[object]


def study_chapters(result: Result, pictures: list[Picture]) -> list[Chapter]:
    """The conclusion, then the inputs, the results and the figures."""
    leading = leading_tables(result, MAX_ROWS)
    details = list(detail_tables(result).values())
    # A study's own conclusion rests on its headline tables, so they stand beside it.
    concluding = sum(table.headline for table in result.tables.values()) if stated_conclusion(result) else 0
    if concluding:  # Its other tables then belong among the results, not in the appendix.
        leading, details = leading + details, []
    inputs = input_tables(result)
    return [
        opening(result, leading[:concluding]),
        Chapter("drawing", "Drawing", [*drawings(result.case)]),
        Chapter("inputs", "Inputs", [*about_inputs(result, inputs), *inputs]),
        Chapter("results", "Results", [*leading[concluding:], *about_results(result)]),
        Chapter("figures", "Figures", [*pictures]),
        closing(result),
        Chapter("appendix", "Appendix of tables", [*details]),
    ]


def detail_tables(result: Result) -> dict[str, TextTable]:
    tables = {name: table for name, table in result.tables.items() if not table.headline}
    return {name: replace(text_table(table, MAX_ROWS, thin=True), key=name) for name, table in tables.items()}


def opening(result: Result, tables: list[TextTable]) -> Chapter:
    sentences, passes = conclusion(result), result.summary.get("passes")
    style = "fails" if passes is False or result.failures else "passes" if passes else ""
    blocks: list[object] = [Verdict(sentences, style), *tables[:1]]
    blocks += remarks("Failed", [text for text in result.failures if text not in sentences], "failure")
    none = f"The run gave no warnings{' of its own' if 'references' in result.tables else ''}."
    blocks += remarks("Warnings, the most dangerous first", result.warnings, "warning") or [Paragraph(none)]
    return Chapter("conclusion", "Conclusion", blocks + tables[1:])


def closing(result: Result) -> Chapter:
    cited = references(result)
    return Chapter("references", "References", [Sources(cited)] if cited else [])


def remarks(title: str, items: Iterable[str], style: str = "") -> list[object]:
    listed = list(items)
    return [Remarks(title, listed, style)] if listed else []


def about_inputs(result: Result, inputs: list[TextTable]) -> list[object]:
    blocks = remarks("Assumed values", result.case.assumed, "warning")
    blocks += remarks("Files read", result.summary.get("read", []))
    if unused := list(dict.fromkeys([*unused_tables(result), *result.summary.get("unused", ())])):
        blocks.append(Paragraph(f"Not used by this run, and left out: {', '.join(unused)}."))
    if inputs:
        text = "marks a value that the case does not give: a default, or one derived from other inputs."
        text += " A range holds those of all the runs."
        blocks.append(Paragraph(f"{ASSUMED.strip()} {text}"))
    return blocks


def about_results(result: Result) -> list[object]:
    sentences = conclusion(result)
    described = [f"{name}: {text}" for name, text in result.descriptions.items() if text]
    return remarks("", described, "note") + remarks("Notes", [note for note in result.notes if note not in sentences])

"""One self-contained HTML page from a result: a calculation report, for the screen and for A4."""

import base64
import warnings
from collections.abc import Callable, Iterator
from functools import cache, partial
from html import escape
from itertools import chain, islice

from jinja2 import Environment, PackageLoader, Template
from matplotlib.figure import Figure

from simcore.report.conclusion import conclusion, stated_conclusion
from simcore.report.drawing import drawings
from simcore.report.figures import motions
from simcore.report.format import consistent_units, leading_tables, shortened, text_table
from simcore.report.inputs import ASSUMED, KEY_HEADER, input_tables, unused_tables
from simcore.report.paper import LONGEST_WORD, abreast, fitted
from simcore.report.plotting import Plot, house_style, panels, svg
from simcore.report.references import references
from simcore.results.model import Result
from simcore.studies.catalogue import study_named

MAX_ROWS = 250


def render_page(result: Result, start: Callable[..., Callable[[], bytes]] = partial) -> str:
    """The page depends on the result alone, so that one rebuilt from results.h5 is the same.

    `start(svg, figure)` returns a function that gives the image. It may begin to draw it elsewhere at once.
    """
    with consistent_units(result), house_style(), warnings.catch_warnings():
        warnings.filterwarnings("ignore", "Glyph .* missing")  # the browser supplies the font
        images = [(plot, start(svg, plot.figure)) for plot in _plots(result)]
        sentences, leading = conclusion(result), leading_tables(result, MAX_ROWS)
        # A study's own conclusion rests on its headline tables, so they stand beside it.
        concluding = sum(table.headline for table in result.tables.values()) if stated_conclusion(result) else 0
        details = [text_table(table, MAX_ROWS, thin=True) for table in result.tables.values() if not table.headline]
        if concluding:  # Its other tables then belong among the results, not in the appendix.
            leading, details = leading + details, []
        return _template().render(
            result=result,
            title_block=_title_block(result),
            footer=_css_text(_footer(result)),
            conclusion=sentences,
            notes=[note for note in result.notes if note not in sentences],
            concluding=leading[:concluding],
            leading=leading[concluding:],
            drawings=drawings(result.case),
            inputs=input_tables(result.case, unused := unused_tables(result)),
            unused=unused,
            references=references(result),
            details=details,
            plots=[(plot, base64.b64encode(image()).decode()) for plot, image in images],
        )


def warm_up() -> None:
    """Load the template, the fonts and the SVG writer before there is a result."""
    _template()
    with house_style():
        svg(panels()[0])


def named_figures(result: Result) -> dict[str, Figure]:
    """The page's plots by key. A key that comes again is numbered, as in "errors_2"."""
    figures: dict[str, Figure] = {}
    with consistent_units(result), house_style():
        for plot in _plots(result):
            key, repeat = plot.key, 1
            while key in figures:
                repeat += 1
                key = f"{plot.key}_{repeat}"
            figures[key] = plot.figure
            for axes in plot.figure.axes:  # Ticks are made on first use, in the style that holds at that moment.
                axes.get_xticklabels(), axes.get_yticklabels()
    return figures


def _plots(result: Result) -> Iterator[Plot]:
    plots = iter(study_named(result.study).figures(result))
    return chain(islice(plots, 1), motions.history_figures(result), plots)


@cache
def _template() -> Template:
    environment = Environment(loader=PackageLoader("simcore.report"), autoescape=True, trim_blocks=True)
    environment.globals |= {"fitted": fitted, "abreast": abreast, "row": _row}
    environment.globals |= {"ASSUMED": ASSUMED, "KEY_HEADER": KEY_HEADER}
    return environment.get_template("report.html")


def _row(cells: list[str], numeric: list[bool], tag: str) -> str:
    """Escaped HTML. A loop in the template would take several times as long over the thousands of cells."""
    pairs = zip(cells, numeric, strict=True)
    return "".join(f"<{tag}{_cell_class(text, right)}>{escape(text)}</{tag}>" for text, right in pairs)


def _cell_class(text: str, numeric: bool) -> str:
    is_long = len(text) > LONGEST_WORD and max(map(len, text.split()), default=0) > LONGEST_WORD
    kind = "n" if numeric else "long" if is_long else "prose" if len(text) > LONGEST_WORD else ""
    kind = kind or ("word" if "-" in text and " " not in text else "")
    kind += " assumed" if text.endswith(ASSUMED) else ""
    return f' class="{kind.strip()}"' if kind else ""


def _title_block(result: Result) -> dict[str, str]:
    """Fields that the case leaves out stay blank, to be filled in by hand."""
    case, run_date = result.case, result.run_date
    date = case.date or run_date or "not recorded"
    return {
        "Project": case.project or "",
        "Author": case.author or "",
        "Revision": case.revision or "",
        "Date": date if run_date in (None, date) else f"{date} (run on {run_date})",
    }


def _footer(result: Result) -> str:
    case = result.case
    return shortened(
        ", ".join(filter(None, (case.project, case.name, case.revision and f"revision {case.revision}"))), 90
    )


def _css_text(text: str) -> str:
    """Users' text inside a CSS string, where HTML's escapes do not work."""
    return "".join(letter if letter.isalnum() else f"\\{ord(letter):06x}" for letter in text)

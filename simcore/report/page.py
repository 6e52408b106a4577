"""One self-contained HTML page from a result: a calculation report, for the screen and for A4."""

import base64
import warnings
from collections.abc import Callable, Iterator
from functools import cache, partial
from html import escape
from itertools import chain, count, islice

from jinja2 import Environment, PackageLoader, Template
from matplotlib.figure import Figure

from simcore.report.figures import motions
from simcore.report.format import TextTable, consistent_units, shortened
from simcore.report.inputs import ASSUMED, KEY_HEADER
from simcore.report.outline import Picture, study_chapters
from simcore.report.paper import LONGEST_WORD, abreast, fitted, is_stacked_on_a_phone
from simcore.report.plotting import Plot, house_style, panels, svg
from simcore.results.model import Result
from simcore.studies.catalogue import study_named


def render_page(result: Result, start: Callable[..., Callable[[], bytes]] = partial) -> str:
    """The page depends on the result alone, so that one rebuilt from results.h5 is the same.

    `start(svg, figure)` returns a function that gives the image. It may begin to draw it elsewhere at once.
    """
    with consistent_units(result), house_style(), warnings.catch_warnings():
        warnings.filterwarnings("ignore", "Glyph .* missing")  # the browser supplies the font
        pictures = [Picture(plot, start(svg, plot.figure)) for plot in _plots(result)]
        chapters = (study_named(result.study).chapters or study_chapters)(result, pictures)
        return _template().render(
            result=result,
            title_block=_title_block(result),
            footer=_css_text(_footer(result)),
            chapters=[chapter for chapter in chapters if chapter.blocks],
            figure_numbers=count(1),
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
    environment.globals |= {"KEY_HEADER": KEY_HEADER, "stacked": is_stacked_on_a_phone, "labels": _labels}
    environment.globals |= {"kind": lambda block: type(block).__name__, "next": next, "encoded": _encoded}
    return environment.get_template("report.html")


def _encoded(picture: Picture) -> str:
    return base64.b64encode(picture.image()).decode()


def _labels(table: TextTable) -> str:
    """Its headings as CSS variables, which label the cells of a row that is stacked."""
    return ";".join(f"--h{number}:'{_css_text(text)}'" for number, text in enumerate(table.header, 1))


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

"""One self-contained HTML page from a result."""

import base64
import json
import warnings

from jinja2 import Environment, PackageLoader

from simcore.report.figures import calibrate, check, record, sweep
from simcore.report.format import formula_text, reference_text, text_table
from simcore.report.plotting import Plot, house_style, svg
from simcore.results.model import Result
from simcore.studies.catalogue import STUDIES

MAX_ROWS = 250

# Of the results that no study gives.
_FIGURES = {"record": record.figures, "sweep": sweep.figures, "check": check.figures, "calibrate": calibrate.figures}


def render_page(result: Result) -> str:
    leading = [reference_text(result)] if result.reference else []
    leading += [formula_text(result)] if result.formulas else []
    leading += [text_table(table, MAX_ROWS) for table in result.tables.values() if table.headline]
    with house_style(), warnings.catch_warnings():
        warnings.filterwarnings("ignore", "Glyph .* missing")  # the browser supplies the font
        plots = [(plot, base64.b64encode(svg(plot.figure)).decode()) for plot in _plots(result)]
    environment = Environment(loader=PackageLoader("simcore.report"), autoescape=True, trim_blocks=True)
    return environment.get_template("report.html").render(
        result=result,
        leading=leading,
        plots=plots,
        details=[text_table(table, MAX_ROWS) for table in result.tables.values() if not table.headline],
        case=_case_text(result),
    )


def _plots(result: Result) -> list[Plot]:
    draw = STUDIES[result.study].figures if result.study in STUDIES else _FIGURES.get(result.study)
    return list(draw(result)) if draw else []


def _case_text(result: Result) -> str:
    """One line for each key, defaults included."""
    lines = []
    for table, keys in result.case.model_dump(mode="json", exclude_none=True).items():
        pairs = {f"{table}.{name}": value for name, value in keys.items()} if isinstance(keys, dict) else {table: keys}
        lines += [f"{name} = {json.dumps(value, ensure_ascii=False)}" for name, value in pairs.items() if value != []]
    return "\n".join(lines)

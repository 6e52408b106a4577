"""A result's figures, to restyle or to save."""

from matplotlib.figure import Figure

from simcore.report.page import named_figures
from simcore.results.model import Result


def figures(result: Result) -> dict[str, Figure]:
    """The report's plots as new matplotlib figures, in its order, by keys such as "time_history".

    docs/reports.md lists the keys. The figures do not belong to pyplot, so they need no closing.

    Args:
        result: What a study returned, or what `load_result` read.
    """
    return named_figures(result)

"""Run every load case, and give a verdict."""

from typing import TYPE_CHECKING, cast

from simcore.lazy import Lazy
from simcore.results.summaries import DesignSummary
from simcore.studies.base import ON_SOIL, Measures, Study, motion_count, spectrum_source

if TYPE_CHECKING:
    from simcore.case.model import Case
    from simcore.results.model import Result


def _utilisations(result: "Result") -> Measures:
    summary = cast(DesignSummary, result.summary)
    by_check = {name: (check["utilisation"], "") for name, check in summary["checks"].items()}
    mass = {"steel_mass": (result.summary.get("steel_mass"), "kg")}
    life = result.summary.get("lifetime", {})
    by_check |= {
        name: (life[name], unit) for name, unit in (("base_moment_del", "N·m"), ("mean_power", "W")) if name in life
    }
    return {"utilisation": (summary["utilisation"], ""), **mass, **by_check}


def _verdict(result: "Result") -> dict[str, str]:
    summary = cast(DesignSummary, result.summary)
    unfinished = [name for name, check in summary["checks"].items() if not check["complete"]]
    return {
        "verdict": summary["verdict"],
        "governing": summary["governing"] or "",
        "load_case": summary["checks"].get(summary["governing"] or "", {}).get("load_case", ""),
        "not_fully_checked": ", ".join(unfinished),
    }


def _sources(case: "Case") -> list[str]:
    used = {"pedestal": case.pedestal, "sea": case.sea, "site": case.earthquake and case.soil}
    return [*spectrum_source(case), *(topic for topic, table in used.items() if table)]


DESIGN = Study(
    "design",
    Lazy("simcore.studies.design.study:run"),
    Lazy("simcore.report.figures.design:figures"),
    sources=_sources,
    chapters=Lazy("simcore.report.permit:chapters"),
    axes={
        r"envelope_.+": "section",
        r"spectrum_periods|target_spectrum": "spectrum_period",
        r"damage_around": "station around",
        r"station_elevation": "station",
        r"around_degrees": "around",
        r"steady_.+": "steady",
        r"exceed.+": "exceedance",
    },
    table="design",
    needs=("tower",),
    reads=(*ON_SOIL, "design", "earthquake", "forces", "wind", "sea", "operation", "pedestal"),
    also_skips=Lazy("simcore.studies.unused:by_design"),
    matches_waves=True,
    size=lambda case: motion_count(case) + 100 * bool(case.wind or case.sea or (case.design and case.design.has_class)),
    governing_quantities=("utilisation",),
    measures=_utilisations,
    verdict=_verdict,
    sweep_notes=(
        "A pass covers the checks that were made, and never doors; each case's report lists the rest.",
        "The rules come from secondary sources, so a pass shows compliance with no standard.",
    ),
)

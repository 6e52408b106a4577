"""The publications behind a result. Only what each one's own text states is cited."""

from simcore.case.foundation import Monopile
from simcore.results.model import Result
from simcore.studies.catalogue import formula_studies

PAPERS = {
    "seismic": (
        "Ishihara, T. and Takei, Y. “Seismic load estimation of wind turbine support structures considering a new "
        "damping correction factor for response spectrum method”. Received 13 May 2015. "
        "Source of the damping correction and the response spectrum method."
    ),
    "monopile": (
        "Kawamoto, Y., Nitta, Y., Namba, H. and Ishihara, T. “Prediction of seismic loads on a monopile supported "
        "offshore wind turbine by equivalent linear models”. Received 27 October 2023. "
        "Source of the equivalent linear models of a pile in soil."
    ),
    "combine": (
        "Nagao, T. (2011). “A study on the combination method of correlated wave and wind actions”. Research Report of "
        "NILIM 48. Source of the rules that combine waves and wind."
    ),
    "pedestal": (
        "Sano, T. and Ishihara, T. “Design formulae on concrete capacity of wind turbines pedestal based on the "
        "non-linear FEM analysis”. Received 25 September 2013. Source of the pedestal's capacity formula."
    ),
    "wind": (
        "“風力発電設備の風応答評価式の提案” (evaluation formulas for the wind response of wind turbines). "
        "Its text names no author, year or journal. Source of the storm's peak factors and gust factors."
    ),
}


def references(result: Result) -> list[str]:
    """The papers whose methods the result uses, then the study's own `summary["sources"]`, then the program."""
    case, by_formula = result.case, formula_studies()
    topics = {result.study, result.summary.get("swept")}
    if result.study in ("check", "calibrate"):  # These name their formulas, but no study.
        names = [name for name in result.descriptions if name in by_formula] or by_formula
        topics |= {study for name in names for study in by_formula[name]}
    if result.study == "design" and case.pedestal is not None:
        topics.add("pedestal")
    if isinstance(case.foundation, Monopile) and result.study not in ("site", "waves", "pedestal"):
        topics |= {"monopile"} if case.foundation.springs.startswith(("francis", "thin-layer")) else set()
    cited = [text for topic, text in PAPERS.items() if topic in topics]
    cited += [str(source) for source in result.summary.get("sources") or ()]
    versions = ", ".join(f"{name} {version}" for name, version in result.versions.items())
    return list(dict.fromkeys(cited)) + [f"Computed with {versions}."] * bool(versions)

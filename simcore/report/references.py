"""The publications behind a result. Only what each one's own text states is cited."""

from simcore.case.structure.foundation import Monopile
from simcore.results.model import Result
from simcore.studies.catalogue import study_named

PAPERS = {
    "seismic": (
        "Ishihara, T. and Takei, Y. “Seismic load estimation of wind turbine support structures considering a new "
        "damping correction factor for response spectrum method”. "
        "Source of the Japanese spectrum, the damping correction and the response spectrum method."
    ),
    "monopile": (
        "Kawamoto, Y., Nitta, Y., Namba, H. and Ishihara, T. “Prediction of seismic loads on a monopile supported "
        "offshore wind turbine by equivalent linear models”. "
        "Source of the equivalent linear models of a pile in soil."
    ),
    "combine": (
        "Nagao, T. (2011). “A study on the combination method of correlated wave and wind actions”. Research Report of "
        "NILIM 48. Source of the rules that combine waves and wind."
    ),
    "pedestal": (
        "Sano, T. and Ishihara, T. “Design formulae on concrete capacity of wind turbines pedestal based on the "
        "non-linear FEM analysis”. Source of the pedestal's capacity formula."
    ),
    "wind": (
        "“風力発電設備の風応答評価式の提案” (evaluation formulas for the wind response of wind turbines). "
        "Its text names no author, year or journal. Source of the storm's peak factors and gust factors."
    ),
}

# Methods whose original publications were not read, with what each was checked against.
METHODS = {
    "eurocode8": "EN 1998-1:2004, the elastic spectrum with its recommended values.",
    "asce7": "ASCE 7-16, the two-period spectrum, checked against the program asce7-16. Its text was not read.",
    "gb50011": "GB 50011-2010, the design spectrum, checked against the program seiswave. Its text was not read.",
    "site": (
        "Equivalent linear site response, checked against the example of Idriss and Sun's SHAKE91 manual and the "
        "program pystrata."
    ),
    "p-y": "The API p-y curves for sand and soft clay, checked against the program openpile. API's text was not read.",
    "sea": (
        "Linear waves and Morison's equation, checked against OpenFAST's HydroDyn. The original publications were not "
        "read."
    ),
    "operation": (
        "Blade-element momentum with Øye's dynamic inflow, and NREL's baseline controller, checked against OpenFAST. "
        "The wind models follow the 2005 edition of IEC 61400-1; no compliance with it is claimed."
    ),
    "fatigue": "EN 1993-1-9 and DNV-RP-C203, S-N curves, as other programs quote them.",
}


def _topics(result: Result) -> set[str]:
    case, study = result.case, study_named(result.study)
    references = result.tables["references"]["study"].tolist() if "references" in result.tables else []
    names = {result.study, result.summary.get("swept", result.study), *references}
    topics = {topic for name in names for topic in study_named(name).sources(case)}
    if isinstance(pile := case.foundation, Monopile) and "foundation" not in study.ignores:
        topics |= {"monopile"} if pile.springs.startswith(("francis", "thin-layer")) else set()
        topics |= {"p-y"} if pile.springs == "p-y" and any(layer.type != "table" for layer in pile.p_y) else set()
    return topics | ({"site", "fatigue"} & result.tables.keys())


def references(result: Result) -> list[str]:
    """The papers whose methods the result uses, then the study's own `summary["sources"]`, then the program."""
    topics = _topics(result)
    cited = [text for topic, text in (PAPERS | METHODS).items() if topic in topics]
    cited += [str(source) for source in result.summary.get("sources") or ()]
    if versions := ", ".join(f"{name} {version}" for name, version in result.versions.items()):
        cited.append(f"Computed with {versions}.")
    return list(dict.fromkeys(cited))

"""The formula beside the solid model, and the demand against both."""

from typing import Any

from simcore.case.model import Case, needed
from simcore.case.structure.pedestal import BOLT_KEYS, Pedestal
from simcore.formulas.pedestal import built_in, factors, warn_outside_range
from simcore.notices import Unsafe, Unstable, warn
from simcore.results.model import Result, Table
from simcore.studies.compare import compare
from simcore.studies.pedestal.published import agreement_table
from simcore.studies.pedestal.structure import under_its_structure


def run(case: Case, *, reference: bool = True) -> Result:
    case = under_its_structure(case)
    pedestal = needed(case.pedestal, "[pedestal]")
    needed(pedestal.tower_radius or None, "pedestal.tower_radius", "Add it in m, or a tower that has a diameter.")
    warn_outside_range(pedestal)
    result = Result("pedestal", case)
    result.notes += [
        "The formula is a mean fit to finite-element results, with no safety margin: apply your own factors.",
        "sano-ishihara takes b = d, as its source's text does, and is the default; sano-ishihara-radius takes b = r. "
        "Both take M = πr²P_c, which Sano and Ishihara do not state.",
    ]
    result.summary["tower"] = {"radius": pedestal.tower_radius, "weight": pedestal.tower_weight}
    result.summary["factors"] = betas = factors(pedestal)
    result.tables["published"] = agreement_table(built_in(case))
    result.tables["factors"] = Table("Factors of the formula", {name: [value] for name, value in betas.items()})
    if reference:
        from simcore.studies.pedestal.reference import add_reference  # Numba is slow to import.

        add_reference(result, pedestal)
    elif unused := [name for name in pedestal.unread_by_formula if name in pedestal.model_fields_set]:
        result.notes.append(f"Only the solid model, which was not run, uses {', '.join(unused)}.")
    compare(result, built_in(case), {"moment_capacity": "N·m"})
    if not reference:
        _warn_of_weak_bolts(pedestal, result.formulas["sano-ishihara"]["moment_capacity"].value)
    add_utilisation(result)
    return result


def _warn_of_weak_bolts(pedestal: Pedestal, capacity: float) -> None:
    if pedestal.model_fields_set.intersection(BOLT_KEYS) and pedestal.bolt_yield_moment < capacity:
        warn(
            Unsafe(
                f"The bolts start to yield at about {pedestal.bolt_yield_moment / 1e6:.3g} MN·m, below the formula's "
                "capacity of the concrete alone. Check pedestal.bolts, bolt_area and bolt_yield_strength."
            )
        )


def add_utilisation(result: Result) -> None:
    """Set the case's demand, if it has one, against every capacity in the result."""
    pedestal = needed(result.case.pedestal, "[pedestal]")
    if pedestal.demand is None:
        return
    sources: dict[str, Any] = {**result.formulas, "reference": result.reference}
    capacities = {name: row["moment_capacity"].value for name, row in sources.items() if "moment_capacity" in row}
    shares = {name: pedestal.demand / value if value > 0 else float("inf") for name, value in capacities.items()}
    result.summary |= {"demand": pedestal.demand, "utilisation": shares}
    table = Table(
        "Demand against capacity",
        {
            "method": list(shares),
            "demand": [pedestal.demand] * len(shares),
            "capacity": list(capacities.values()),
            "utilisation": list(shares.values()),
        },
        {"demand": "N·m", "capacity": "N·m"},
        f"Utilisation is demand / capacity, with no load or resistance factor. {pedestal.demand_source or ''}".strip(),
        headline=True,
    )
    result.tables = {"utilisation": table} | result.tables | {"utilisation": table}
    overload = "The demand exceeds the capacity by {}: the utilisation is {:.3f}."
    overloads = [overload.format(name, share) for name, share in shares.items() if share > 1]
    result.add_warnings(map(Unstable, overloads))

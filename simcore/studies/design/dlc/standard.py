"""The table of load cases: those that are run, with their factors and statistics, and those that are not.

Conditions and factors are those of IEC 61400-1:2005, as WEIS and wetb code them. The statistics are from memory.
"""

from typing import Literal, NamedTuple

from simcore.case.loads.site_climate import LoadCases

USUAL_SEEDS, USUAL_DURATION = 6, 600.0  # of each speed or yaw; s

Statistic = Literal["extrapolated", "mean", "upper half", "largest", "cycles"]


class Dlc(NamedTuple):
    number: str
    title: str
    factor_key: str  # of design.load_cases; none for fatigue
    statistic: Statistic

    @property
    def name(self) -> str:
        return f"DLC {self.number}"

    @property
    def kind(self) -> str:
        return "fatigue" if self.statistic == "cycles" else "extreme"

    def factor(self, chosen: LoadCases) -> float:
        return getattr(chosen, self.factor_key) if self.factor_key else 1.0


DLCS = {
    dlc.number: dlc
    for dlc in (
        Dlc("1.1", "Production in normal turbulence, over 50 years", "extrapolated_factor", "extrapolated"),
        Dlc("1.2", "Fatigue in production", "", "cycles"),
        Dlc("1.3", "Production in extreme turbulence", "normal_factor", "mean"),
        Dlc("2.3", "Extreme operating gust with grid loss", "abnormal_factor", "largest"),
        Dlc("5.1", "Emergency stop", "normal_factor", "upper half"),
        Dlc("6.1", "Parked in the 50-year storm", "normal_factor", "mean"),
        Dlc("6.2", "Parked in the 50-year storm at any yaw, after grid loss", "abnormal_factor", "mean"),
        Dlc("6.3", "Parked in the one-year storm, with a large yaw error", "normal_factor", "mean"),
        Dlc("6.4", "Fatigue while idling", "", "cycles"),
    )
}
STORM_YAWS = {
    "6.1": (-8.0, 0.0, 8.0),
    "6.2": tuple(float(yaw) for yaw in range(-165, 181, 15)),
    "6.3": (-20.0, 0.0, 20.0),
}

NOT_RUN = {
    "DLC 1.4 and 1.5": "A gust with a change of direction, and extreme shear",
    "DLC 2.1, 2.2 and 2.4": "Faults of the control and protection systems, and their fatigue",
    "DLC 3.1 to 3.3, 4.1 and 4.2": "Starts and normal stops, and their fatigue",
    "DLC 7.1": "Parked with a fault",
    "DLC 8.1": "Transport, erection and repair",
}
NOT_RUN_OFFSHORE = {"DLC 1.6": "Production in a severe sea"}

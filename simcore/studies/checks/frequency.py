"""Clearance of the tower's bending frequencies from the rotor's 1P and blade-passing bands."""

from collections.abc import Iterator

import numpy as np

from simcore.case.structure.foundation import SwayRocking
from simcore.formulas.seismic.rsm import planes_of
from simcore.notices import collect_warnings
from simcore.results.model import Table
from simcore.simulation.model import supported_structure
from simcore.structure.gravity import gravity_lengthening
from simcore.structure.matrices import DIRECTIONS, ROTATION
from simcore.studies.checks.check import Check, Context, Method, Term
from simcore.studies.checks.findings import Findings
from simcore.studies.checks.foundation.bearing import stiffness_on

_SOFTEST_WORKING = 0.3  # of the soil's modulus at small strains, which the frequencies take


def _check_frequency(context: Context) -> Findings:
    findings, turbine, design = Findings(), context.case.turbine, context.design
    if not design.rotor_rpm:
        findings.skip("frequency", "The rotor's speeds are unknown. Add design.rotor_rpm = [lowest, highest].")
        return findings
    blades, margin, rows = turbine.rotor.blades if turbine and turbine.rotor else 3, design.frequency_margin, []
    bands = {f"{n}P": (n * design.rotor_rpm[0] / 60, n * design.rotor_rpm[-1] / 60) for n in (1, blades)}  # Hz
    highest = max(high for _, high in bands.values())
    for plane in planes_of(context.structure.modes):
        frequencies = plane.frequencies[plane.is_bending]
        for number, frequency in enumerate(frequencies[: max(2, np.searchsorted(frequencies, highest) + 1)], 1):
            band, clearance = _nearest(bands, frequency)
            low, high = bands[band]
            # Short of the margin the quotient goes on as its tangent, which stays finite inside the band.
            utilisation = margin / clearance if clearance >= margin else 2 - clearance / margin
            place = "inside" if clearance <= 0 else f"{clearance:.1%} {'below' if frequency < low else 'above'}"
            detail = (
                f"Mode {number} {plane.direction}, {frequency:.3f} Hz, is {place} {band} ({low:.3f}–{high:.3f} Hz); "
                f"{100 * margin:g}% clear is required"
            )
            values = {"demand": margin, "resistance": clearance, "frequency": frequency}
            values |= {"band_from": low, "band_to": high}
            findings.add("frequency", utilisation, band, None, detail, values=values)
            rows.append(
                {"plane": plane.direction, "mode": number, "frequency": frequency, "nearest_band": band}
                | {"band_from": low, "band_to": high, "clearance": clearance, "utilisation": utilisation}
            )
    units = dict.fromkeys(("frequency", "band_from", "band_to"), "Hz") | {"clearance": "%"}
    note = (
        "Bending modes of the parked turbine on its small-strain soil. Utilisation is the required clearance over the "
        "actual one; short of it, it is 2 − actual/required."
    )
    findings.tables["frequencies"] = Table.from_rows("Frequency clearance", rows, units=units, note=note)
    findings.summary["rotor_bands"] = bands
    if max(row["utilisation"] for row in rows) <= 1:
        if context.case.analysis.geometry == "linear":
            _try_gravity(findings, context, bands)
        _try_other_supports(findings, context, bands)
    return findings


def _nearest(bands: dict[str, tuple[float, float]], frequency: float) -> tuple[str, float]:
    """The band's name, and the clearance from it: negative inside."""
    clearances = {name: max(1 - frequency / low, frequency / high - 1) for name, (low, high) in bands.items()}
    return min(clearances.items(), key=lambda pair: pair[1])


def _try_gravity(findings: Findings, context: Context, bands: dict[str, tuple[float, float]]) -> None:
    for plane, modes in zip(context.structure.planes, planes_of(context.structure.modes), strict=True):
        frequency = modes.frequencies[modes.is_bending][0] / (1 + (gravity_lengthening(plane) or 0.0))
        band, clearance = _nearest(bands, frequency)
        if clearance < context.design.frequency_margin:
            reason = f"Gravity lowers the first frequency to {frequency:.3f} Hz, which is too near {band}."
            findings.doubt("frequency", f'{reason} Set analysis.geometry = "p-delta".')
            return


def _other_supports(context: Context) -> Iterator[tuple[dict[str, float], str, str]]:
    """Those that the case describes beside the model's: the changed keys, when they hold, and the remedy."""
    builder, footing, limits = context.structure.builder, context.case.foundation, context.design.footing
    if builder.pile and builder.pile.scour and builder.curves:
        yield {"foundation.scour": 0.0}, "Until the seabed is scoured", "The tower must pass without scour too."
    soil = limits.soil if limits.least_rotational_stiffness else None  # its modulus is else reported as unused
    if isinstance(footing, SwayRocking) and (working := stiffness_on(footing, soil)):
        spring = working / _SOFTEST_WORKING
        if spring < context.structure.planes[0].supports.stiffness[0, ROTATION]:
            remedy = "The model's rocking spring is far stiffer: make them agree."
            yield {"foundation.rocking_stiffness": spring}, "On the shear_modulus of design.footing.soil", remedy


def _try_other_supports(findings: Findings, context: Context, bands: dict[str, tuple[float, float]]) -> None:
    for changes, when, remedy in _other_supports(context):
        with collect_warnings():  # the model itself has given them
            modes = supported_structure(context.structure.builder.case.replace(changes), DIRECTIONS, damped=False).modes
        for frequency in np.concatenate([plane.frequencies[plane.is_bending] for plane in planes_of(modes)]):
            band, clearance = _nearest(bands, frequency)
            if clearance < context.design.frequency_margin:
                findings.doubt("frequency", f"{when}, a mode lies at {frequency:.3f} Hz, too near {band}. {remedy}")
                return


FREQUENCY = Check(
    "frequency",
    _check_frequency,
    loads=(),
    method=Method(
        equations=(
            r"c = \max(1 - f/f_1,\ f/f_2 - 1)",
            r"u = c_0/c\ \mathrm{if}\ c \geq c_0,\ \mathrm{else}\ 2 - c/c_0",
        ),
        terms={
            "demand": Term("c_0", "", "Clearance required"),
            "resistance": Term("c", "", "Clearance from the nearest band, negative inside it"),
            "frequency": Term("f", "Hz", "Bending frequency"),
            "band_from": Term("f_1", "Hz", "The band's lowest frequency"),
            "band_to": Term("f_2", "Hz", "The band's highest frequency"),
        },
        source="WISDEM's margin from 1P and blade passing, here over the whole range of speeds.",
    ),
)

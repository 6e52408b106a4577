"""Clearance of the tower's bending frequencies from the rotor's 1P and blade-passing bands."""

import numpy as np

from simcore.formulas.seismic.rsm import planes_of
from simcore.results.model import Table
from simcore.studies.checks.check import Check, Context
from simcore.studies.checks.findings import Findings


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
            clearances = {name: max(1 - frequency / low, frequency / high - 1) for name, (low, high) in bands.items()}
            band = min(clearances, key=lambda name: clearances[name])
            clearance, (low, high) = clearances[band], bands[band]
            # Short of the margin the quotient goes on as its tangent, which stays finite inside the band.
            utilisation = margin / clearance if clearance >= margin else 2 - clearance / margin
            place = "inside" if clearance <= 0 else f"{clearance:.1%} {'below' if frequency < low else 'above'}"
            detail = (
                f"Mode {number} {plane.direction}, {frequency:.3f} Hz, is {place} {band} ({low:.3f}–{high:.3f} Hz); "
                f"{100 * margin:g}% clear is required"
            )
            findings.add("frequency", utilisation, band, None, detail)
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
    return findings


FREQUENCY = Check("frequency", _check_frequency, loads=())

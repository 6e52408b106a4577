"""What an OpenFAST ServoDyn file says of the structure: how the blades park, and its dampers."""

import numpy as np

from simcore.case.structure.damper import MAX_DAMPERS
from simcore.io.openfast import layouts
from simcore.io.openfast.deck import Deck
from simcore.io.turbines.model import Body, Keys, TurbineFile
from simcore.io.turbines.tubes import with_masses
from simcore.notices import Idle, Unsafe, understood, warn

FEATHERED = 45.0  # degrees of pitch beyond which a blade counts as parked
_NEVER = 9999.0  # s: how decks switch a manoeuvre off
_MOST_DAMPING = 0.99
_OTHER_DEVICES = ("a liquid column damper", "a prescribed force history", "a force from an external library")


def add_controls(turbine: TurbineFile, elastodyn: Deck, main: Deck | None) -> None:
    if main is None or not main.switch("CompServo"):
        return
    if (deck := main.linked("ServoFile", "any dampers are left out")) is None:
        return
    name = deck.follow(layouts.SERVODYN).path.name
    _add_parking(turbine, deck, elastodyn)
    for place in ("N", "T"):  # nacelle and tower
        for device in _devices(deck, place):
            _add_device(turbine, device, in_nacelle=place == "N")
    if len(turbine.dampers) > MAX_DAMPERS:
        raise deck.error("NumTStC", f"which makes more than the limit of {MAX_DAMPERS} dampers. Combine some.")
    for label, place in (("NumBStC", "blades"), ("NumSStC", "substructure")):
        if deck.switch(label):
            warn(Unsafe(f"{name}: the dampers or forces on the {place} ({label}) are left out, with their mass."))
    if elastodyn.switch("YawDOF") and "YawSpr" in deck:
        spring = deck.number("YawSpr")
        motion = f"turn on a spring of {spring:.3g} N·m/rad" if spring else "turn freely"
        warn(f"{name}: YawSpr lets the nacelle {motion}, but simcore locks the yaw bearing.")
    understood(deck.path, f"{turbine.control or 'unknown'} regulation, {len(turbine.dampers)} tuned mass dampers")


def _add_parking(turbine: TurbineFile, deck: Deck, elastodyn: Deck) -> None:
    """With no controller and no manoeuvre to feather, ElastoDyn holds the blades at their initial pitch."""
    if "PCMode" not in deck:
        return
    feathers = deck.number("TPitManS(1)", _NEVER) < _NEVER and abs(deck.number("BlPitchF(1)", 0)) > FEATHERED
    turbine.control = "pitch"
    if not deck.switch("PCMode") and not feathers:
        turbine.parked_pitch_degrees = elastodyn.number("BlPitch(1)", 0)
        turbine.control = "pitch" if abs(turbine.parked_pitch_degrees) > FEATHERED else "stall"


def _devices(deck: Deck, place: str) -> list[Deck]:
    """OpenFAST 3 lists any number of structural controls; before it, there was one tuned mass damper in each place."""
    if count := deck.switch(f"Num{place}StC"):
        label = f"{place}StCfiles"
    elif count := deck.switch(f"Comp{place}StC"):
        label = f"{place}StCfile"
    else:
        count, label = deck.switch(f"Comp{place}TMD"), f"{place}TMDfile"
    names = deck.words(label)[:count] if count else []
    if len(names) < count:
        raise deck.error(label, f"but Num{place}StC asks for {count} files. List them all on that line.")
    return [device for name in names if (device := deck.linked(label, "its damper is left out", name))]


def _add_device(turbine: TurbineFile, deck: Deck, *, in_nacelle: bool) -> None:
    name, prefix = deck.path.name, "TMD" if "TMD_P_Z" in deck else "StC"
    mode = deck.count(f"{prefix}_DOF_MODE") if f"{prefix}_DOF_MODE" in deck else 1
    renumbered = "StC_Omni_M" in deck  # OpenFAST 5 made 3 a mass that moves every way, and moved the others up
    every_way = mode == 2 or (mode == 3 and renumbered)
    if mode != 1 and not every_way:
        if mode:
            device = dict(enumerate(_OTHER_DEVICES, 5 if renumbered else 3)).get(mode, "an unknown device")
            warn(Unsafe(f"{name} describes {device} ({prefix}_DOF_MODE {mode}), which is left out, mass and all."))
        understood(deck.path, "nothing that is modelled" if mode else "switched off")
        return
    x, y, z = (deck.number(f"{prefix}_P_{axis}") for axis in "XYZ")
    elevation = turbine.tower["elevation"][-1 if in_nacelle else 0] + z
    if every_way:
        masses = {"X": deck.number("StC_Omni_M" if renumbered else f"{prefix}_XY_M", lowest=0)}
    else:
        axes = [axis for axis in "XYZ" if deck.switch(f"{prefix}_{axis}_DOF")]
        masses = {axis: deck.number(f"{prefix}_{axis}_M", lowest=0) for axis in axes}
    contents = []
    for axis, mass in masses.items():
        if not mass:
            continue
        if tuning := _tuning(deck, prefix, axis, mass):
            direction = "both" if every_way else {"X": "fore-aft", "Y": "side-to-side"}[axis]
            turbine.dampers.append({"elevation": elevation, "mass": mass, "direction": direction, **tuning})
            contents.append(
                f"{mass:,.0f} kg, {direction}, {tuning['frequency']:.4g} Hz, {tuning['damping']:.2%} damped"
            )
            continue
        contents.append(f"{mass:,.0f} kg, fixed")
        if in_nacelle:
            turbine.bodies.append(Body(mass, x, y, z))
        else:
            turbine.tower = with_masses(turbine.tower, [{"elevation": elevation, "mass": mass}])
    if contents:
        _warn_of_extras(deck, prefix, mode, off_axis=float(np.hypot(x, y)))
    understood(deck.path, f"at {elevation:g} m: {'; '.join(contents) or 'no mass'}")


def _tuning(deck: Deck, prefix: str, axis: str, mass: float) -> Keys:
    """f = √(k/m)/2π and ζ = c/(2√(k m)), or nothing for a mass that is not on a linear, horizontal spring."""
    spring, dashpot = (deck.number(f"{prefix}_{axis}_{letter}", lowest=0) for letter in "KC")
    obstacles = {
        "moves vertically": axis == "Z",
        "has a table of spring forces (Use_F_TBL)": deck.switch("Use_F_TBL"),
        "has no spring": not spring,
    }
    if obstacle := next((text for text, applies in obstacles.items() if applies), None):
        warn(Unsafe(f"{deck.path.name}: its {axis} damper {obstacle}, so it is modelled as a fixed mass."))
        return {}
    ratio = dashpot / (2 * (spring * mass) ** 0.5)
    if ratio > _MOST_DAMPING:
        warn(f"{deck.path.name}: its {axis} damper's damping ratio of {ratio:.3g} is cut to {_MOST_DAMPING}.")
    return {"frequency": (spring / mass) ** 0.5 / (2 * np.pi), "damping": min(ratio, _MOST_DAMPING)}


def _warn_of_extras(deck: Deck, prefix: str, mode: int, off_axis: float) -> None:
    name = deck.path.name
    if mode != 1 and any(deck.number(f"{prefix}_X_{part}") != deck.number(f"{prefix}_Y_{part}") for part in "KC"):
        warn(Unsafe(f"{name}: its spring or dashpot differs between X and Y, but those of X are used for both."))
    if deck.switch(f"{prefix}_CMODE"):
        warn(Unsafe(f"{name}: its control ({prefix}_CMODE) is not modelled, so the damper is passive."))
    if any(deck.number(f"{prefix}_{axis}_{part}", 0) for axis in "XY" for part in ("KS", "CS")):
        warn(Unsafe(f"{name}: its end stops are not modelled. Check damper_stroke against them."))
    if off_axis > 0.5:
        warn(Idle(f"{name}: its damper is {off_axis:.3g} m off the tower axis, but is hung on it."))

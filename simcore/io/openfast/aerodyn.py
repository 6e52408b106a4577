"""What the wind sees of an OpenFAST turbine, from its AeroDyn files."""

from pathlib import Path

import numpy as np

from simcore.case.structure.rotor import MAX_POLARS, STAND_IN, Nacelle, Rotor
from simcore.errors import InputError
from simcore.io.openfast.deck import Deck, DeckTable, decks_beside
from simcore.io.polars import read_polar
from simcore.io.turbines.model import Keys, TurbineFile, for_wind
from simcore.io.turbines.tubes import checked, listed
from simcore.notices import Idle, Unsafe, collect_readings, understood, warn

_LEAST_DRAG = -0.1  # a polar that was extended to ±180° by formula can dip this far below zero


def add_aerodynamics(turbine: TurbineFile, elastodyn: Deck, main: Deck | None) -> None:
    """Follow the .fst file to AeroDyn. Without one, a single blade file of the right length beside the deck serves."""
    module = 0 if main is None else main.switch("CompAero")
    if main is not None and module == 2:
        for_wind(lambda: _add_aerodyn(turbine, Deck(main.file("AeroFile")), elastodyn), "AeroDyn's file", main.path)
        return
    if main is not None and module:
        warn(Idle(f"{main.path.name}: its AeroFile is read only with CompAero 2, which matters only for wind."))
    if len(blades := decks_beside(elastodyn.path, "NumBlNds", (".dat",))) == 1:
        turbine.rotor = for_wind(lambda: _shape(_nodes(blades[0]), elastodyn), "the blade's shape", blades[0].path)
        if turbine.rotor:
            turbine.rotor["polar"] = dict(STAND_IN)


def _add_aerodyn(turbine: TurbineFile, deck: Deck, elastodyn: Deck) -> Keys:
    turbine.rotor = for_wind(lambda: _rotor(deck, elastodyn), "AeroDyn's blade", deck.path)
    tower = for_wind(lambda: _tower(deck, turbine.tower), "AeroDyn's tower", deck.path)
    turbine.tower |= tower
    turbine.nacelle = for_wind(lambda: _nacelle(deck), "the nacelle's drag", deck.path) or None
    if deck.switch("TFinAero"):
        warn(Unsafe(f"{deck.path.name}: the wind on its tail fin (TFinAero) is not modelled."))
    contents = [f"polars at {len(turbine.rotor.get('polars', ()))} blade nodes"]
    contents += ["the tower's diameter"] if "diameter" in tower else []
    contents += [f"a tower drag of {tower['drag']:.3g}"] if "drag" in tower else []
    contents += [f"a nacelle of {turbine.nacelle['area']:g} m²"] if turbine.nacelle else ["no nacelle drag"]
    understood(deck.path, ", ".join(contents))
    return {}


def _nodes(blade: Deck) -> DeckTable:
    return blade.table("NumBlNds", "BlSpn BlCrvAC BlSwpAC BlCrvAng BlTwist BlChord BlAFID")


def _shape(nodes: DeckTable, elastodyn: Deck) -> Keys:
    radius = elastodyn.number("HubRad") + nodes["BlSpn"]
    if len(nodes) < 2 or abs(radius[-1] - elastodyn.number("TipRad")) > 0.02 * radius[-1]:
        raise InputError(f"Its length does not match TipRad in {elastodyn.path.name}.")
    lists = {"radius": radius, "chord": nodes["BlChord"], "twist_degrees": nodes["BlTwist"]}
    rotor = {"blades": elastodyn.count("NumBl"), **listed(lists)}
    Rotor.from_dict(rotor)
    understood(nodes.path, f"chord and twist at {len(nodes)} blade nodes, to a radius of {radius[-1]:.5g} m")
    return rotor


def _rotor(aerodyn: Deck, elastodyn: Deck) -> Keys:
    nodes = _nodes(Deck(aerodyn.file("ADBlFile(1)")))
    rotor = _shape(nodes, elastodyn)
    labels = [f"ADBlFile({number})" for number in range(1, rotor["blades"] + 1)]
    if len({aerodyn.text(label) for label in labels if label in aerodyn}) > 1:
        warn(f"{aerodyn.path.name} names different files for its blades, but ADBlFile(1) shapes them all.")
    return rotor | for_wind(lambda: _polars(aerodyn, nodes, rotor["radius"]), "the polars", aerodyn.path)


def _polars(aerodyn: Deck, nodes: DeckTable, radius: list[float]) -> Keys:
    columns = [int(aerodyn.number(f"InCol_{name}", place)) for place, name in enumerate(("Alfa", "Cl", "Cd"), 1)]
    files = aerodyn.files("AFNames", aerodyn.count("NumAFfiles"))
    numbers = nodes["BlAFID"]
    if len(radius) > MAX_POLARS or not set(numbers) <= set(range(1, len(files) + 1)):
        raise InputError(f"Give one of AFNames for each BlAFID, at up to {MAX_POLARS} nodes.")
    with collect_readings():  # AeroDyn's own line stands for its dozens of airfoils
        polars = {number: _polar(files[int(number) - 1], columns) for number in sorted(set(numbers))}
    keys = {"polars": [polars[number] | {"radius": at} for number, at in zip(numbers, radius, strict=True)]}
    Rotor.from_dict(keys)
    return keys


def _polar(path: Path, columns: list[int]) -> Keys:
    """AeroDyn also takes columns in another order, and a drag a little below zero."""
    if columns == [1, 2, 3]:
        try:
            return read_polar(path)
        except InputError:
            if (rows := _first_table(Deck(path), columns)) is None or not _LEAST_DRAG < rows[2].min() < 0:
                raise
    elif (rows := _first_table(Deck(path), columns)) is None:
        raise InputError(f"{path.name} must have a NumAlf table with the columns that InCol_Alfa to InCol_Cd name.")
    if _LEAST_DRAG < (least := rows[2].min()) < 0:
        warn(f"{path.name}: its drag coefficient falls to {least:g}, and is taken as 0 wherever it is negative.")
        rows[2] = rows[2].clip(min=0)
    return {"name": path.stem, **dict(zip(("angle_degrees", "lift", "drag"), rows.tolist(), strict=True))}


def _first_table(deck: Deck, columns: list[int]) -> np.ndarray | None:
    if "NumAlf" not in deck or not deck.count("NumAlf") or not all(0 < column < 20 for column in columns):
        return None
    table = deck.table("NumAlf", " ".join(f"column{at}" for at in range(1, max(columns) + 1)))
    return np.array([table[f"column{column}"] for column in columns])


def _tower(aerodyn: Deck, tower: Keys) -> Keys:
    """A tower stands in the wind even where the deck computes no load on it."""
    name, nodes = aerodyn.path.name, aerodyn.table("NumTwrNds", "TwrElev TwrDiam TwrCd")
    if len(nodes) < 2:
        return {}
    order = np.argsort(nodes["TwrElev"], kind="stable")
    elevation, diameter, drag = (nodes[column][order] for column in ("TwrElev", "TwrDiam", "TwrCd"))
    keys = {} if "thickness" in tower else {"diameter": np.interp(tower["elevation"], elevation, diameter).tolist()}
    base, top = max(tower["elevation"][0], 0.0), tower["elevation"][-1]
    if keys and min(elevation[-1], top) - max(elevation[0], base) < 0.9 * (top - base):
        warn(
            f"{name} gives the tower's diameter only from {elevation[0]:g} to {elevation[-1]:g} m, and its end values "
            "are continued. For wind, check them or give tower.diameter."
        )
    if not drag.any():
        warn(f"{name}: TwrCd is 0, which would leave the tower without wind load. The default tower.drag is used.")
    else:
        area = np.trapezoid(diameter, elevation)
        keys["drag"] = round(float(np.trapezoid(drag * diameter, elevation) / area if area > 0 else drag.mean()), 9)
        if "TwrAero" in aerodyn and not aerodyn.switch("TwrAero"):
            warn(f"{name} has TwrAero off, but simcore still loads the tower, with its TwrCd of {keys['drag']:.3g}.")
    checked(tower | keys, "tower")
    return keys


def _nacelle(aerodyn: Deck) -> Keys:
    """One coefficient serves both sides, so the side area carries the ratio of the two."""
    if not aerodyn.switch("NacelleDrag"):
        return {}
    (front, side, _), (front_drag, side_drag, _) = aerodyn.vector("NacArea"), aerodyn.vector("NacCd")
    if not front * front_drag and not side * side_drag:
        return {}
    nacelle = {"area": float(front), "drag": float(front_drag)}
    if front_drag and side * side_drag:
        nacelle["side_area"] = float(side * side_drag / front_drag)
    elif not front_drag:
        raise aerodyn.error("NacCd", "but simcore needs a frontal drag above 0.")
    Nacelle.from_dict(nacelle)
    return nacelle

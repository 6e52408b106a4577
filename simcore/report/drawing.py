"""The structure, soil and water of a case, to one scale, as inline SVG. A matplotlib figure would cost far more."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, field
from html import escape
from itertools import pairwise

import numpy as np

from simcore.case.model import Case, needed
from simcore.case.structure.foundation import Monopile, SwayRocking
from simcore.case.structure.p_y import layer_bottoms
from simcore.case.structure.pedestal import Pedestal
from simcore.case.structure.soil import Soil
from simcore.case.structure.tower import LEAST_METAL_MODULUS, Tower
from simcore.notices import collect_warnings
from simcore.report.format import number, shortened

# In the units of the view box.
_WIDTH, _LEFT, _SCENE_WIDTH, _SCENE_HEIGHT, _MARGIN, _LINE = 500, 42, 250, 520, 24, 14

_INK, _STEEL, _CONCRETE, _WATER, _ROCK, _DAMPER = "#222", "#8fa3b5", "#cfcfcf", "#d3e9f7", "#a9a29a", "#d55e00"
_SOILS = ("#efe3c8", "#dfcda6")
_MOST_LABELS = 10  # of layers, of segments and of dampers

Points = Sequence[tuple[float, float]]  # distance from the axis and elevation, in m


@dataclass(frozen=True)
class Drawing:
    svg: str
    caption: str


@dataclass
class _Scene:
    """Shapes in metres, gathered first because the scale follows from their extent."""

    bands: list[tuple[float, float, str]] = field(default_factory=list)  # top, bottom and colour, across the scene
    shapes: list[tuple[str, Points, str]] = field(default_factory=list)  # class, outline and fill
    marks: list[tuple[float, str]] = field(default_factory=list)  # elevation and colour of a symbol on the axis
    labels: list[tuple[float, float | None, str]] = field(default_factory=list)  # elevation, leader's start, text
    remarks: list[str] = field(default_factory=list)

    def tube(self, elevation: Sequence[float], diameter: Sequence[float], fill: str, name: str) -> None:
        right = [(across / 2, level) for across, level in zip(diameter, elevation, strict=True)]
        self.shapes.append((name, right + [(-x, level) for x, level in right[::-1]], fill))

    def extent(self) -> tuple[float, float, float]:
        """The lowest and highest elevation, and the half-width."""
        points = [point for _, outline, _ in self.shapes for point in outline]
        levels = [level for _, level in points] + [level for band in self.bands for level in band[:2]]
        levels += [level for level, _ in self.marks]
        return min(levels, default=0.0), max(levels, default=0.0), max((abs(x) for x, _ in points), default=0.0)


def drawings(case: Case) -> list[Drawing]:
    """The structure on its ground, and the pedestal's section: whichever the case describes."""
    scenes = {"Elevation of the structure, soil and water": _site(case)}
    if case.pedestal is not None:
        with collect_warnings():  # the study has given them
            from simcore.studies.pedestal.structure import under_its_structure  # It brings SciPy, which is slow.

            pedestal = needed(under_its_structure(case).pedestal, "[pedestal]")
        scenes["Section through the pedestal, with elevations from its top"] = _pedestal(pedestal)
    return [
        Drawing(_svg(scene, title), " ".join([f"{title}, to one scale in both directions.", *scene.remarks]))
        for title, scene in scenes.items()
        if scene.shapes or scene.bands
    ]


def _site(case: Case) -> _Scene:
    scene = _Scene()
    tubes = {name: tube for name, tube in case.tubes.items() if tube.elevation}
    base = min((tube.elevation[0] for tube in tubes.values()), default=0.0)
    for name, tube in tubes.items():
        _add_tube(scene, name, tube)
    if isinstance(case.foundation, Monopile):
        _add_pile(scene, case.foundation, base)
    elif isinstance(case.foundation, SwayRocking):
        _add_footing(scene, case.foundation, base)
    elif tubes:
        scene.labels.append((base, 0.0, f"Fixed base at {number(base)} m"))
    if "tower" in tubes:
        _add_turbine(scene, case, tubes["tower"].elevation[-1])
        for index, damper in enumerate(case.dampers):
            scene.marks.append((damper.elevation, _DAMPER))
            if index < _MOST_LABELS:
                text = f"Damper, {number(damper.mass)} kg at {number(damper.elevation)} m"
                scene.labels.append((damper.elevation, 0.0, text))
    if depth := case.foundation.water_depth:
        scene.bands.append((depth, 0.0, _WATER))
        scene.labels.append((depth, None, f"Water, {number(depth)} m deep"))
    lowest, highest, _ = scene.extent()
    if case.soil is not None and case.soil.layers:
        _add_soil(scene, case.soil, max(-1.3 * lowest, 1.5 * highest) if tubes else math.inf)
    elif scene.shapes:
        floor = min(lowest, 0.0) - 0.04 * (highest - lowest)
        scene.bands.append((0.0, floor, "#eee"))
        if isinstance(case.foundation, Monopile) and case.foundation.springs == "p-y":
            _add_p_y_layers(scene, case.foundation, -floor)
    return scene


def _span(values: Sequence[float]) -> str:
    return number(values[0]) if values[0] == values[-1] else f"{number(values[0])} to {number(values[-1])}"


def _add_tube(scene: _Scene, name: str, tube: Tower) -> None:
    parts = tube.parts
    for index, (part, damping) in enumerate(zip(parts, tube.segment_damping, strict=True)):
        fill = _STEEL if part.youngs_modulus > LEAST_METAL_MODULUS else _CONCRETE
        scene.tube(part.elevation, part.diameter or [0.0] * len(part.elevation), fill, name)
        text = f"{name.capitalize()}, {_span(part.elevation)} m"
        if part.diameter:
            text += f"\ndiameter {_span(part.diameter)} m"
        material = (
            [f"E {number(part.youngs_modulus / 1e6)} MPa"] if tube.segments and not part.bending_stiffness else []
        )
        material += [] if damping is None else [f"damping {number(100 * damping)}%"]
        if index % math.ceil(len(parts) / _MOST_LABELS) == 0:
            level = 0.6 * part.elevation[0] + 0.4 * part.elevation[-1]
            scene.labels.append((level, 0.0, "\n".join(filter(None, (text, ", ".join(material))))))
    if not tube.diameter:
        scene.remarks.append(f"The {name} has no diameter in the case, and is drawn as a line.")
    scene.marks += [(point.elevation, _INK) for point in tube.point_masses]
    if tube.point_masses and "Black dots are point masses." not in scene.remarks:
        scene.remarks.append("Black dots are point masses.")


def _add_pile(scene: _Scene, pile: Monopile, top: float) -> None:
    tip = -pile.embedment
    stations = [(tip, pile.diameter[0]), (top, pile.diameter[0])]
    if len(pile.diameter) > 1:
        ends = np.interp((tip, top), pile.elevation, pile.diameter)
        between = [station for station in zip(pile.elevation, pile.diameter, strict=True) if tip < station[0] < top]
        stations = [(tip, ends[0]), *between, (top, ends[1])]
    diameters = [diameter for _, diameter in stations]
    scene.tube([level for level, _ in stations], diameters, "#5f7486", "pile")
    scene.marks += [(point.elevation, _INK) for point in pile.point_masses]
    scene.labels.append((tip, 0.0, f"Pile, tip at {number(tip)} m\ndiameter {_span(diameters)} m"))


def _add_footing(scene: _Scene, footing: SwayRocking, top: float) -> None:
    size, underside = footing.width or footing.diameter, top - footing.height
    if size:
        scene.tube((underside, top), (size, size), _CONCRETE, "footing")
        if footing.embedment and -footing.embedment < underside:
            scene.tube((-footing.embedment, underside), (size, size), "none", "embedment")
            scene.remarks.append("The dashed outline reaches the depth at which the footing's springs are found.")
        text = f"Footing, {number(size)} m {'square' if footing.width else 'in diameter'}"
    else:
        scene.marks.append((underside, _CONCRETE))
        scene.remarks.append("The footing has no size in the case, and is drawn as a grey dot.")
        text = "Footing on springs"
    sizes = [
        f"{number(value)} m {word}"
        for value, word in ((footing.height, "high"), (footing.embedment, "embedded"))
        if value
    ]
    scene.labels.append((underside, (size or 0.0) / 2, "\n".join(filter(None, (text, ", ".join(sizes))))))


def _add_turbine(scene: _Scene, case: Case, top: float) -> None:
    if (turbine := case.turbine) is None:
        return
    hub, rotor = turbine.hub_height or top, turbine.rotor
    mass = f"\nrotor and nacelle {number(turbine.mass)} kg" if turbine.mass else ""
    scene.marks.append((hub, "#fff"))
    scene.labels.append((hub, 0.0, f"Hub at {number(hub)} m{mass}"))
    if rotor is None or not rotor.radius:
        return
    radius, chord = np.array(rotor.radius), np.array(rotor.chord or [0.0] * len(rotor.radius))
    disc = radius[-1] * np.exp(2j * np.pi * np.arange(90) / 90)
    scene.shapes.append(("rotor", list(zip(disc.real, hub + disc.imag, strict=True)), "none"))
    upright = np.append(0.7 * chord + 1j * radius, (-0.3 * chord + 1j * radius)[::-1])
    for blade in range(rotor.blades):
        outline = upright * np.exp(-1j * math.radians(rotor.azimuth_degrees + 360 * blade / rotor.blades))
        scene.shapes.append(("blade", list(zip(outline.real, hub + outline.imag, strict=True)), "#f4f6f8"))
    scene.labels.append((hub + 0.8 * radius[-1], 0.6 * radius[-1], f"Rotor, {number(2 * radius[-1])} m in diameter"))
    scene.remarks.append("The rotor is seen from upwind, with the blades' chords laid flat.")


def _add_soil(scene: _Scene, soil: Soil, deepest: float) -> None:
    """Soil far below the structure is cut off, or the structure would shrink to nothing."""
    top, every = 0.0, math.ceil(len(soil.layers) / _MOST_LABELS)
    total = sum(layer.thickness for layer in soil.layers)
    for index, layer in enumerate(soil.layers):
        bottom = max(top - layer.thickness, -deepest)
        if bottom < top:
            scene.bands.append((top, bottom, _SOILS[index % 2]))
            if index % every == 0:
                name = shortened(layer.name, 14) if layer.name else f"Layer {index + 1}"
                text = f"{name}, {number(layer.thickness)} m, Vs {number(layer.vs)} m/s"
                scene.labels.append(((top + bottom) / 2, None, text))
        top = bottom
    if total > deepest:
        scene.remarks.append(f"The soil goes on to bedrock at a depth of {number(total)} m.")
    elif soil.bedrock is not None:
        lowest, highest, _ = scene.extent()
        bottom = lowest - 0.05 * (highest - lowest)
        scene.bands.append((top, bottom, _ROCK))
        scene.labels.append(((top + bottom) / 2, None, f"Bedrock, Vs {number(soil.bedrock.vs)} m/s"))


def _add_p_y_layers(scene: _Scene, pile: Monopile, deepest: float) -> None:
    depths, every = [0.0, *layer_bottoms(pile.p_y)], math.ceil(len(pile.p_y) / _MOST_LABELS)
    for index, (layer, (top, bottom)) in enumerate(zip(pile.p_y, pairwise(depths), strict=True)):
        if top < (shown := min(bottom, deepest)):
            scene.bands.append((-top, -shown, _SOILS[index % 2]))
            if index % every == 0:
                text = f"{shortened(layer.name or layer.type, 20)}, {number(bottom - top)} m"
                scene.labels.append((-(top + shown) / 2, None, text))


def _pedestal(pedestal: Pedestal) -> _Scene:
    scene, radius, depth = _Scene(), pedestal.tower_radius, pedestal.embedment
    scene.tube((-pedestal.total_height, 0.0), [2 * pedestal.outer_radius] * 2, _CONCRETE, "pedestal")
    plates = (
        (pedestal.anchor_plate_width, -depth - pedestal.anchor_plate_thickness, -depth),
        (pedestal.footprint, 0.0, 0.0),
        (0.0, -depth, 0.5 * depth),  # the bolts, and the wall above them
    )
    for centre in (-radius, radius):
        for width, low, high in plates:
            left, right = centre - width / 2, centre + width / 2
            scene.shapes.append(("steel", [(left, low), (right, low), (right, high), (left, high)], _INK))
    size = f"Pedestal, {number(2 * pedestal.outer_radius)} m in diameter\n{number(pedestal.total_height)} m high"
    scene.labels += [
        (0.3 * depth, radius, f"Tower wall, r = {number(radius)} m"),
        (-0.3 * depth, pedestal.outer_radius, f"{size}, a = {number(pedestal.edge_distance)} m"),
        (-depth, radius, f"Anchor plate, d = {number(depth)} m"),
    ]
    return scene


def _svg(scene: _Scene, title: str) -> str:
    lowest, highest, half_width = scene.extent()
    room = _SCENE_HEIGHT if scene.shapes else 0.6 * _SCENE_HEIGHT
    scale = min(room / max(highest - lowest, 1e-9), 0.48 * _SCENE_WIDTH / max(half_width, 1e-9))
    centre, right = _LEFT + _SCENE_WIDTH / 2, _LEFT + _SCENE_WIDTH

    def y(level: float) -> float:
        return _MARGIN + scale * (highest - level)

    parts = [
        f'<rect x="{_LEFT}" y="{y(top):.2f}" width="{_SCENE_WIDTH}" height="{y(bottom) - y(top):.2f}" fill="{colour}"/>'
        for top, bottom, colour in scene.bands
    ]
    if scene.bands:
        parts.append(f'<path d="M{_LEFT} {y(0):.2f}H{right}" stroke="#7a6a4a"/>')
    for name, outline, fill in scene.shapes:
        points = " ".join(f"{centre + scale * x:.2f},{y(level):.2f}" for x, level in outline)
        stroke = 'stroke="#999" stroke-dasharray="4 3"' if fill == "none" else f'stroke="{_INK}"'
        parts.append(f'<polygon class="{name}" points="{points}" fill="{fill}" {stroke} stroke-width=".7"/>')
    for level, colour in sorted(scene.marks, key=lambda mark: mark[1] == _DAMPER):
        size = {_INK: 1.8, _DAMPER: 3.0}.get(colour, 4.5)
        parts.append(
            f'<circle cx="{centre}" cy="{y(level):.2f}" r="{size}" fill="{colour}" stroke="{_INK}" stroke-width=".7"/>'
        )
    parts.append(f'<path d="M{_LEFT} {y(highest):.2f}V{y(lowest):.2f}" stroke="{_INK}"/>')
    parts.append(f'<text x="0" y="{_LINE - 2}">elevation [m]</text>')
    for level in _ticks(lowest, highest, 40 / scale):
        parts.append(f'<path d="M{_LEFT - 4} {y(level):.2f}h4" stroke="{_INK}"/>')
        parts.append(f'<text x="{_LEFT - 7}" y="{y(level) + 4:.2f}" text-anchor="end">{level:g}</text>')
    labels = sorted(scene.labels, key=lambda entry: -entry[0])
    heights = [_LINE * (text.count("\n") + 1) + 2 for *_, text in labels]
    rows = _spread([y(level) for level, *_ in labels], heights, y(lowest))
    for (level, start, text), row in zip(labels, rows, strict=True):
        begin = right if start is None else centre + scale * start
        leader = f"M{begin:.2f} {y(level):.2f}H{right + 3}L{right + 19} {row:.2f}h3"
        parts.append(f'<path d="{leader}" fill="none" stroke="#777" stroke-width=".6"/>')
        for index, line in enumerate(text.split("\n")):
            parts.append(f'<text x="{right + 25}" y="{row + 4 + _LINE * index:.2f}">{escape(line)}</text>')
    height = max(y(lowest), rows[-1] + heights[-1] - _LINE if rows else 0.0) + _LINE
    frame = f'viewBox="0 0 {_WIDTH} {height:.0f}" role="img" aria-label="{title}" font-size="11.5" fill="{_INK}"'
    return f"<svg {frame}>{''.join(parts)}</svg>"


def _ticks(lowest: float, highest: float, least_step: float) -> list[float]:
    decade = 10 ** math.floor(math.log10(least_step))
    step = next(factor * decade for factor in (1, 2, 5, 10) if factor * decade >= least_step)
    return [index * step for index in range(math.ceil(lowest / step), math.floor(highest / step) + 1)]


def _spread(wanted: list[float], heights: list[int], bottom: float) -> list[float]:
    """Rows for the labels, from the top down: near their wanted places, but never on one another."""
    rows = list(wanted)
    for index in range(1, len(rows)):
        rows[index] = max(rows[index], rows[index - 1] + heights[index - 1])
    limit = bottom + 3 * _LINE
    for index in reversed(range(len(rows))):
        limit = rows[index] = max(min(rows[index], limit - heights[index]), _MARGIN + sum(heights[:index]))
    return rows

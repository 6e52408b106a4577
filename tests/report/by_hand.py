"""Each check as a certifier recomputes it: from the printed text and the equations on its page, without simcore.

Forces are in MN, lengths in m and stresses in MPa.
"""

import re
from math import acos, cos, exp, inf, pi, sin, sqrt, tan

from scipy.optimize import brentq

NUMBER = r"(?:-?\d[\d,]*(?:\.\d+)?(?:e[-+]\d+)?|∞)"
PREFIXES = {"G": 1e3, "M": 1.0, "k": 1e-3, "": 1e-6}


def value_of(text, unit=""):
    prefix = re.match(r"([GMk]?)(N|Pa)", unit)
    return (inf if text == "∞" else float(text.replace(",", ""))) * (PREFIXES[prefix[1]] if prefix else 1.0)


class Page:
    """The worked page of one check in the text of `pdftotext -layout`. Call it with the start of a term's meaning."""

    def __init__(self, document, check):
        self.document = document
        self.text = re.search(rf"Check of {check}\n(.*?Utilisation u = .*?)\n", document, re.DOTALL)[1]
        self.printed = value_of(re.search(rf"({NUMBER}) [≤>] 1:", self.text)[1])

    def __call__(self, meaning, default=None):
        found = re.search(rf"\s({NUMBER}) +(\S+(?: \(\S+\))? +)??{re.escape(meaning)}", self.text)
        assert found or default is not None, f"the page does not give '{meaning}'"
        return value_of(found[1], found[2] or "") if found else default

    def rows(self, title, columns, note):
        """The last numbers of each row of the table that follows."""
        text = re.search(rf"{title}.*?{note}", self.document, re.DOTALL)[0]
        rows = re.findall(rf"((?: +{NUMBER}){{{columns}}}) *\n", text)
        return [list(map(value_of, row.split())) for row in rows]


def stresses(v):
    r, t, cosine = v("Radius of the mid-surface"), v("Thickness of the wall"), v("Cosine")
    normal = (v("Factored compression") / (2 * pi * r * t) + v("Factored moment") / (pi * r**2 * t)) / cosine
    return normal, v("Factored shear") / (pi * r * t) + v("Factored torsion") / (2 * pi * r**2 * t)


def yielding(v):
    normal, shear = stresses(v)
    return sqrt(normal**2 + 3 * shear**2) / (v("Yield strength") / v("Partial factor"))


def reduction(slenderness, squash, alpha):
    limit = sqrt(alpha / 0.4)
    return (
        min(1, 1 - 0.6 * (slenderness - squash) / (limit - squash)) if slenderness < limit else alpha / slenderness**2
    )


def buckling(v):
    (normal, shear), t, length, modulus = stresses(v), v("Thickness of the wall"), v("Height between"), v("Young's")
    r, cosine, strength, factor = v("Radius of the mid"), v("Cosine"), v("Yield strength"), v("Partial factor")
    omega, ratio = length / sqrt(r * t * cosine), r / (t * cosine)
    c_x = 1 if omega <= 0.5 * ratio else max(0.6, 1 + 0.2 / v("Factor for the ends") * (1 - 2 * omega / ratio))
    alpha = 0.62 / (1 + 1.91 * (sqrt(ratio) / v("Fabrication")) ** 1.44)
    chi_x = reduction(sqrt(strength / (0.605 * modulus * c_x / ratio)), v("Slenderness up to"), alpha)
    r_e, t_0, least = v("Radius of the cylinder"), v("Thinnest wall"), v("Lowest yield")
    critical = 0.75 * modulus * v("Length factor in shear") * t_0 / r_e * (r_e * t_0 / length**2) ** 0.25
    chi_t = reduction(sqrt(least / (sqrt(3) * critical)), 0.4, v("Imperfection factor in shear"))
    a, b = normal / (chi_x * strength / factor), shear / (chi_t * least * t_0 / (sqrt(3) * factor * t))
    return brentq(lambda u: (a / u) ** (1.25 + 0.75 * chi_x) + (b / u) ** (1.75 + 0.25 * chi_t) - 1, 1e-6, 1e3)


def pull(v, moment):
    return (2 * moment / v("Radius to the middle") - v("Weight above")) / v("Number of bolts") / v("Cosine")


def flange(v):
    bolt = 0.9 * v("Tensile strength") * v("Stress area") / v("Partial factor on the bolt")
    c, s, t = 2 * pi * v("Radius to the middle") / v("Number of bolts"), v("Wall beside"), v("Thickness of the flange")
    f, f_w, a = v("Design strength of the flange"), v("Design strength of the wall"), v("Lever of the prying")
    b, hole, washer = v("From the bolt to the middle"), v("Diameter of a hole"), v("Diameter of a washer")
    hinges = (
        (b, lambda z: f_w * c * s**2 / 4 * max(1 - (z / (f_w * c * s)) ** 2, 0)),
        (
            b - s / 2 - 0.8 * v("Radius of the fillet"),
            lambda z: f * c * t**2 / 4 * sqrt(max(1 - 3 * (z / (f * c * t)) ** 2, 0)),
        ),
    )
    modes = (
        (bolt * a, a),
        (f * (c - hole) * t**2 / 4 + bolt * (hole + washer) / 8, 0),
        (f * c * t**2 / 4, -(hole + washer) / 4),
    )

    def failing(moment, lever, hinge):
        return brentq(lambda z: z * lever - moment - hinge(z), 0, 1e4) if lever > 0 else inf

    pulls = [failing(moment, arm + more, hinge) for arm, hinge in hinges for moment, more in modes]
    return pull(v, v("Factored moment")) / min(bolt, *pulls)


def bolt_fatigue(v):
    preload, p = v("Preload"), v("The bolt's share")
    a, b = v("From the bolt to the flange"), v("From the bolt to the middle")
    leverage = 1 + b / (0.7 * a)
    first, second = preload * (a - 0.5 * b) / (a + b), preload / (leverage * (1 - p))

    def force(z):
        between = preload + p * first + (leverage * second - preload - p * first) * (z - first) / (second - first)
        return preload + p * z if z <= first else between if z < second else leverage * z

    damage = 0
    for mean, swing, *_, cycles, _ in v.rows("Cycles of the worst bolt", 7, "The pull Z"):
        ratio = (force(pull(v, mean + swing / 2)) - force(pull(v, mean - swing / 2))) / v("Stress area") / v("Knee")
        damage += cycles / v("Cycles at the knee") * ratio ** (3 if ratio >= 1 else 5)
    return damage


def fatigue(v):
    r, t = v("Radius of the mid"), v("Thickness of the wall")
    factor, of_tables = v("Partial factor") * v("Stress concentration given"), 0
    for moment, _, shear, cycles, slope, _ in v.rows("Cycles of the load tables", 6, "Nominal ranges"):
        stress = (v("Its equivalent range of axial", 0) / (2 * pi * r * t) + moment / (pi * r**2 * t)) / v("Cosine")
        stress *= factor * v("Thickness effect") * v("Stress concentration of a cone")
        of_tables += cycles / v("Cycles at the knee") * (stress / v("Stress range at the S-N")) ** slope
        of_tables += cycles / 2e6 * (factor * shear / 80) ** slope
    return (of_tables**0.4 + v("Damage of the sea states") ** 0.4) ** 2.5 + v("Damage of vortex", 0)


def vortex_shedding(v):
    f, b = v("Frequency of the mode"), v("Diameter where")
    scruton, x = 2 * v("Logarithmic") * v("Its equivalent mass") / (1.25 * b**2), f * b / 0.18 / (0.2 * v("Mean wind"))
    amplitude = b * v("Factor for its shape") * v("Factor for the correlated") * v("Coefficient") / (0.18**2 * scruton)
    stress = v("Thickness effect") * v("Nominal stress range") * amplitude / v("Largest amplitude")
    cycles = 0.6 * v("Design life") * f * x**2 * exp(-(x**2))
    return cycles / v("Cycles at the knee") * (stress / v("Knee")) ** v("Slope") + v("Damage of the other")


def frequency(v):
    f, required = v("Bending frequency"), v("Demand")
    clearance = max(1 - f / v("The band's lowest"), f / v("The band's highest") - 1)
    return required / clearance if clearance >= required else 2 - clearance / required


def eccentricity(v):
    """Over the diameter."""
    return v("Unfactored moment") / v("Unfactored weight") / v("The footing's side")


def sliding(v):
    couple = 2 * v("Unfactored torsion") / sqrt(v("Area of the base"))
    force = couple + sqrt(v("Unfactored horizontal") ** 2 + couple**2)
    return v("Safety factor required") * force / (v("Unfactored weight") * tan(v("Angle of friction")))


def pressure(v):
    def force(theta):
        return sin(theta) - sin(theta) ** 3 / 3 - theta * cos(theta)

    def offset(theta):
        return (theta - sin(theta) * cos(theta) - 2 / 3 * sin(theta) ** 3 * cos(theta)) / (8 * force(theta))

    peak = 1 + 8 * eccentricity(v)
    if peak > 2:
        theta = brentq(lambda angle: offset(angle) - eccentricity(v), 0.1, pi)
        peak = pi * (1 - cos(theta)) / force(theta)
    return peak * v("Unfactored weight") / v("Area of the base") / v("Resistance")


def bearing(v):
    vertical, width, phi = v("Demand"), v("The footing's side"), v("Angle of friction")
    e = v("Factored moment") / vertical
    area = width**2 / 2 * acos(2 * e / width) - e * sqrt(width**2 - 4 * e**2)
    aspect = sqrt((width - 2 * e) / (width + 2 * e))
    couple = 2 * v("Factored torsion") / sqrt(area / aspect)
    inclination = (couple + sqrt(v("Factored horizontal force\n") ** 2 + couple**2)) / vertical
    n_q, i_q, i_g = (
        exp(pi * tan(phi)) * tan(pi / 4 + phi / 2) ** 2,
        (1 - 0.5 * inclination) ** 5,
        (1 - 0.7 * inclination) ** 5,
    )
    q = v("Effective pressure") * (n_q - 1) * (1 + i_q * aspect * sin(phi)) * i_q
    q += (
        v("Effective unit weight")
        * sqrt(area * aspect)
        * 1.5
        * (n_q - 1)
        * tan(phi)
        * (1 - 0.4 * i_g * aspect)
        * i_g
        / 2
    )
    return vertical / (q * area)


def pedestal(v):
    r, d = v("Radius of the anchor"), v("Depth of the anchor")
    a = min(v("Distance to"), d)
    betas = (1 - 0.4 * (a / d - 1) ** 2) * (0.5 + 0.5 * (r / d - 2) ** 2) * sqrt(1 / d) * (1 - v("The bolts' pre") / 2)
    return v("Demand") * v("Partial factor") / (0.48 * pi * r**2 * betas * sqrt(v("Compressive")) * (a + d))


def liquefaction(v):
    n = min(v("Blow count"), 37)
    resistance = exp(n / 14.1 + (n / 126) ** 2 - (n / 23.6) ** 3 + (n / 25.4) ** 4 - 2.8)
    demand = 0.65 * v("Total vertical") / v("Effective vertical") * v("Mean peak") / 9.807 * v("Reduction")
    return v("Safety factor required") * demand / (resistance * v("Factor for the over") * v("Factor for the magn"))


def pile_capacity(v):
    rows, pivot = v.rows("The soil's resistance about", 6, "The force P"), v("Depth about")
    moment = sum(force * abs(depth - pivot) for depth, _, _, force, _, _ in rows)
    return (v("Moment at the seabed") + v("Demand") * pivot) / moment


def quotient(v):
    """The demand is the result of a nonlinear analysis, which no hand can repeat."""
    return v("Demand") / v("Resistance")


# Footings are round, and their soil is drained.
BY_HAND = {
    "yield": yielding,
    "contact": lambda v: eccentricity(v) / 0.294,
    "lift-off": lambda v: eccentricity(v) * 8,
    "overturning": lambda v: v("Safety factor required") * eccentricity(v) * 2,
    "rotational-stiffness": lambda v: v("Demand") / (v("The share of it") * v("The model's rocking")),
    "pile-deflection": quotient,
    "pile-tilt": quotient,
} | {
    rule.__name__.replace("_", "-"): rule
    for rule in (
        buckling,
        flange,
        bolt_fatigue,
        fatigue,
        vortex_shedding,
        frequency,
        sliding,
        pressure,
        bearing,
        pedestal,
        liquefaction,
        pile_capacity,
    )
}


def recomputed(document):
    """By check: the utilisation by hand, and the one that is printed."""
    pages = {check: Page(document, check) for check in re.findall(r"Check of (\S+)\n", document)}
    return {check: (BY_HAND[check](page), page.printed) for check, page in pages.items()}

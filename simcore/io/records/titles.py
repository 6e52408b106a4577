"""What the free text above a column of numbers says about them."""

import re
from dataclasses import dataclass, field

from simcore.io.records.channel import NUMBER, direction, header_number, quantity_of
from simcore.io.tables.grid import Note
from simcore.io.tables.notes import Statement, statements, without_history
from simcore.io.tables.units import conversion

_GAP = r"""[\s"',;]*(?:[=:]|\bof\b|\bis\b)?[\s"']*(?:[,;](?=[\s"]*\d*\.|\s|"|0,)[\s"]*)?"""
_TIME_UNIT = r"(?:\s*[(\[]\s*(\w{1,12})\s*[)\]])?"
_STEP = re.compile(
    r"(?:\bdt|[δΔ]t|delta[ _]?t?|\b(?<!frequency )(?<!period )(?:time[ _]?)?"
    r"step(?: size)?|time[ _]increment|(?<!recurrence )intervals?|"
    rf"sampl\w+ period|(?:points|samples|values) at|時間刻み|時間間隔|刻み)"
    rf"{_TIME_UNIT}{_GAP}({NUMBER})(?:\s*/\s*(\d{{1,6}}))?"
    r"\s*([^\W\d]*)",
    re.IGNORECASE,
)
_RATE = re.compile(
    rf"(?:sampl\w*?[ _]?(?:rate|freq\w*)|采样频率|"
    rf"\bfs\b|sampled at|サンプリング周波数){_TIME_UNIT}{_GAP}({NUMBER})\s*(k?)"
    rf"|()({NUMBER})()\s*(?:sps|samples\s*(?:/|per)\s*s)",
    re.IGNORECASE,
)
_COUNT = re.compile(
    r"""(?:\b(?:npts|ndata|(?:no\.?|number) of (?:data )?(?:points|samples|values|data))|データ数|"""
    r"""\b(?:samples|points)(?=\s*[=:]))[\s"',;=:]*(\d{1,12})(?![.\d]|,\d{3}\b)"""
    r"|(?<![\w.,=-])(\d{2,12}) (?:data )?(?:points|samples|pts)\b(?!\s*(?:/|per))",
    re.IGNORECASE,
)
_DIRECTION = re.compile(
    r"(?<![A-Za-z])(?:(?i:n-?s|e-?w|u-?d)[12]?|(?i:vertical|up-down)|UP|DWN|[BHES][NHLG][NEZ])(?![A-Za-z])|南北|東西|上下|鉛直|"
    r"(?i:\b(?:comp(?:onent)?|chan(?:nel)?|direction|orientation)\W{1,4}(up|down|north|east|[nezuv])\b)"
)
_PEAK = re.compile(r"peak|pga|max|最大", re.IGNORECASE)
_NOT_THE_DATA = re.compile(
    r"(?:wave|peak|final|init\w*\.?|max\w*\.?|ground peak|peak ground)\s+(?:vel|disp)\w*|"
    r"(?:vel|disp)\w*\.?\s?[:=]\s?[-.\d]",
    re.IGNORECASE,
)
_QUANTITIES = {
    "acceleration": r"(?<![a-z])acc(?!elerogra[pm]h|ess|ord|ur|ount)|加速度|beschleunigung|acel|accél",
    "velocity": r"(?<![a-z])vel(?:oc\w*)?(?![a-z])|速度|geschwindigkeit|vitesse",
    "displacement": r"(?<![a-z])dis(?:p|pl|placements?)?(?![a-z])|変位|verschiebung",
    "a spectrum": r"^\W*(?:period|freq\w*|周期)\W*(?:s|sec|hz)?\W*$",
}


@dataclass
class Title:
    steps: list[tuple[float, int]] = field(default_factory=list)  # each step in s that it states, with its line
    counts: list[tuple[int, int]] = field(default_factory=list)

    @property
    def count(self) -> int | None:
        return self.counts[-1][0] if self.counts else None


def read_title(notes: list[Note]) -> Title:
    """Every statement of the step and of the count."""
    title = Title()
    for number, padded in notes:
        line = re.sub(r"""([\s"',;=:]{8})[\s"',;=:]+""", r"\1", " ".join(without_history(padded).split()))
        line = re.sub(r"(?i)[^;,]{0,60}(?:sampl|decimat|interpolat)ed to", "", line)
        steps = []
        for step in _STEP.finditer(line):
            if (factor := conversion(step[1] or step[4], "s")) or (not step[1] and header_number(step[2]) < 1):
                steps.append(header_number(step[2]) / max(int(step[3] or 1), 1) * (factor or 1.0))
        for rate in _RATE.finditer(line):
            if (hertz := header_number(rate[2] or rate[5])) > 0:
                steps.append(1 / hertz / (1000 if rate[3] or (rate[1] or "").lower() == "khz" else 1))
        title.steps += [(step, number) for step in steps if step]
        title.counts += [(int(count[1] or count[2]), number) for count in _COUNT.finditer(line)]
    return title


def directions_in(text: str) -> list[str]:
    """The components that a line names, in their order."""
    names = [
        name[1] or name[0]
        for name in _DIRECTION.finditer(text)
        if not re.search(r"\d ?$", text[: name.start()][-2:]) or name[0] != "ns"
    ]
    return list({direction(name): name for name in names}.values())


def channel_names(notes: list[Note], count: int) -> list[str]:
    """Names for `count` channels that have none, from a line such as `component UD` or `Time U(+); N(+); E(+)`."""
    if count == 1:
        names = directions_in(" ; ".join(text for _, text in notes))
        return names if len(names) == 1 else []
    for _, text in reversed(notes):
        names = [word for word in re.findall(r"[^\W_]+(?:-[^\W\d_](?![^\W_]))?", text) if direction(word)]
        if len(names) == count == len(set(map(direction, names))):
            return names
    return []


def named_quantity(text: str) -> str | None:
    text = _NOT_THE_DATA.sub("", text)
    return next((name for name, pattern in _QUANTITIES.items() if re.search(pattern, text, re.IGNORECASE)), None)


def other_motion(notes: list[Note], *, has_unit: bool) -> str | None:
    """Velocity or displacement, where the title says that the data are one of these."""
    lines = [_NOT_THE_DATA.sub("-x", text) for _, text in notes]
    openings = {named_quantity(word[0]) for line in lines if (word := re.search(r"[^\W\d]+", line))}
    if "acceleration" not in openings and (others := openings & {"velocity", "displacement"}):
        return others.pop()
    quantity = named_quantity("\n".join(text for _, text in notes))
    if has_unit or (quantity == "acceleration" and "acceleration" in openings):
        return None
    for stated in statements(notes):
        of_the_data = stated.marked and not (
            stated.measured or stated.labels_a_number or _NOT_THE_DATA.search(stated.subject)
        )
        kind = quantity_of(stated.unit) if of_the_data and not re.search(r"(?i)\bv[sp]|wind", stated.subject) else None
        # A length in a title is usually that of something else, such as the station's height.
        is_plain = stated.explicit or re.search(r"(?i)(float|integer), $", stated.subject)
        if (kind == "velocity" and (is_plain or quantity != "acceleration")) or (kind == "displacement" and is_plain):
            return f"{kind} ({stated.unit})"
    return quantity if quantity in ("velocity", "displacement") else None


def title_units(notes: list[Note], peak: float) -> list[Statement]:
    """The different units of acceleration that a title gives for its data.

    A unit beside a number, as in "PGA 0.35 g", describes that number. It counts only if the number is the data's peak.
    """
    units: dict[float, Statement] = {}
    for note in notes:
        numbers = [abs(header_number(text)) for text in re.findall(NUMBER, re.sub(r",(?=\.|\d+\.)", " ", note[1]))]
        is_peak = any(abs(number - peak) <= 0.005 * peak for number in numbers)
        claims = [one for one in statements([note]) if conversion(one.unit, "m/s2")]
        if is_peak and len(claims) == 1 and (claims[0].marked or _PEAK.search(note[1])):
            claims = claims[:1]
        else:
            claims = [one for one in claims if _is_of_the_data(one)]
        units |= {round(conversion(one.unit, "m/s2") or 0, 9): one for one in claims}
    return list(units.values())


def _is_of_the_data(stated: Statement) -> bool:
    clause = re.split(r"(?i)[;,]\s|\bunits?\b", stated.subject[-60:])[-1]
    follows_the_name = re.search(r"(?i)(?<![a-z])acc[a-z.]*[ _,:=]+$", stated.subject)
    is_a_label = not stated.explicit and len(stated.unit) < 3 and stated.subject.rstrip().endswith(":")  # Site: G
    return (
        bool((stated.marked and not is_a_label) or follows_the_name)
        and not stated.measured
        and not _PEAK.search(clause)
    )


def time_unit(notes: list[Note]) -> str | None:
    """The unit that a title gives for the times, as in `time in ms`."""
    for stated in statements(notes):
        about_time = stated.explicit or re.search(r"(?i)(\bt|\btimes?|時間)\W*(in )?$", stated.subject)
        if about_time and not (stated.measured or stated.labels_a_number) and conversion(stated.unit, "s"):
            return stated.unit
    return None

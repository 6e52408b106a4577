"""Fill in a plain record's unit and step from its title, and check all that the title states."""

import re

import numpy as np

from simcore.errors import InputError
from simcore.io.records.blocks import FEW, Block
from simcore.io.records.channel import Channel, require_count, wrong_quantity
from simcore.io.records.titles import Title, named_quantity, other_motion, title_units
from simcore.io.tables.units import conversion
from simcore.notices import Implausible


def complete_unit(channel: Channel, block: Block) -> None:
    """Add the unit that the title gives, or check it against the header's."""
    peak = float(np.abs(channel.values).max(initial=0))
    if channel.unit is not None:
        claims = title_units(block.notes, peak)
        if claims and not any(np.isclose(conversion(claim.unit, channel.unit) or 0, 1) for claim in claims):
            problem = f"line {claims[0].line} states {claims[0].unit}, but the header {channel.unit}, which is used."
            channel.warnings.append(Implausible(problem))
        return
    notes = block.notes + block.header_notes
    claims = title_units(notes, peak)
    in_counts = [line for line, text in notes if re.search(r"(?i)(units?\W+|\(|, )counts\W*$", text)]
    if in_counts and not claims:
        channel.warnings.append(
            Implausible(f"line {in_counts[0]} says that the samples are raw counts, which have no unit.")
        )
    named = named_quantity(channel.name) == "acceleration" and len(channel.name.split()) == 1
    if not named and (other := other_motion(notes, has_unit=bool(claims))):
        raise wrong_quantity(other)
    if not claims:
        claims = title_units(block.inherited, peak)
        states_quantity = named_quantity(" ".join(text for _, text in notes))
        if not states_quantity and (other := other_motion(block.inherited, has_unit=bool(claims))):
            raise wrong_quantity(other)
    if len(claims) == 1:
        channel.unit = claims[0].unit
    elif claims:
        channel.rival_units = " and ".join(f"{claim.unit} (line {claim.line})" for claim in claims[:4])


def complete_step(channel: Channel, title: Title, dt: float | None) -> None:
    """Add the step that the title gives, and check all that it says against the samples."""
    samples = len(channel.values)
    if samples < FEW:
        channel.warnings.append(Implausible(f"it holds only {samples} samples. Check that it is a record."))
    if title.steps:
        chosen = [step for step, _ in title.steps if dt and abs(step / dt - 1) < 1e-3]
        step = channel.dt or (chosen or [title.steps[-1][0]])[0]
        # A step may be printed with fewer digits than its rate implies.
        others = [(one, line) for one, line in title.steps if abs(one / step - 1) > (1e-3 if channel.dt else 0.01)]
        if others and not channel.dt and not chosen:
            raise InputError(
                f"states two steps: {others[0][0]:g} s on line {others[0][1]} and {step:g} s on line "
                f"{title.steps[-1][1]}. Remove the wrong one, or choose with --dt."
            )
        for other, line in others[:1]:
            source = "its times give" if channel.dt else "--dt gives"
            channel.warnings.append(
                Implausible(f"line {line} gives a step of {other:g} s, but {source} {step:g} s, which is used.")
            )
        channel.dt = step
    if title.count is not None and samples not in dict(title.counts):
        require_count(samples, title.count)
    for count, line in title.counts:
        if count > samples or channel.values[count:].any():
            channel.warnings.append(Implausible(f"line {line} says {count} samples; all {samples} are used."))

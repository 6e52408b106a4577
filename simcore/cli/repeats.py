"""Warn of a flag or a key that is given twice, since only one of its values can count."""

from collections import Counter
from collections.abc import Iterable, Mapping
from typing import Any

from typer.core import TyperCommand

from simcore.notices import Idle, warn

# The case keys that a flag sets, by the name of its parameter. `{}` is the table of the command's study.
_KEYS_OF_FLAGS = {
    "seed": ("seed",),
    "waves": ("earthquake.waves",),
    "phases": ("earthquake.phases",),
    "records": ("earthquake.records",),
    "samples": ("{}.samples",),
    "precision": ("{}.precision",),
    "yaw": ("wind.yaw_degrees", "wind.sweep_yaw_degrees"),
    "terrain": ("wind.terrain", "wind.sweep_terrains"),
    "return_period": ("combination.return_period",),
    "moment": ("pedestal.demand",),
    "demand": ("pedestal.demand",),
    "compare_springs": ("foundation.compare",),
}
_OF_MANY_CASES = ("sweep", "check", "calibrate")  # their functions compare flags and keys themselves


class WarnsOfRepeats(TyperCommand):
    def parse_args(self, ctx: Any, args: list[str]) -> list[str]:
        values, _, order = self.make_parser(ctx).parse_args(args=list(args))
        flags = {str(flag.name): flag for flag in order if flag.opts[0].startswith("-")}
        for name, count in Counter(flag.name for flag in order if flag.name in flags).items():
            flag, value = flags[str(name)], values.get(str(name))
            if count > 1 and not flag.multiple and isinstance(value, str):
                warn(Idle(f"{flag.opts[0]} is given {count} times. Only the last, {value:.80}, has an effect."))
        keys = (
            [setting.partition("=")[0].strip().lower() for setting in values.get("settings", ())]
            if "settings" in flags
            else []
        )
        for key in (key for key, count in Counter(keys).items() if count > 1):
            warn(Idle(f"--set gives {key:.80} more than once. Only the last value has an effect."))
        if self.name not in _OF_MANY_CASES:
            _warn_of_overridden(str(self.name), {name: flag.opts[0] for name, flag in flags.items()}, keys)
        return super().parse_args(ctx, args)


def _warn_of_overridden(command: str, flags: Mapping[str, str], keys: Iterable[str]) -> None:
    from simcore.studies.catalogue import STUDIES

    table = STUDIES[command].table if command in STUDIES else None
    for name, flag in flags.items():
        overridden = [key.format(table) for key in _KEYS_OF_FLAGS.get(name, ())]
        if name == "records" and not {"waves", "phases"} & set(flags):  # only the records then run
            overridden += ["earthquake.waves", "earthquake.phases"]
        for key in (key for key in keys if key in overridden):
            warn(Idle(f"--set {key} has no effect, because {flag} overrides it."))

"""Entry point. It imports no numerical library, so `--help` is instant, and turns errors into exit statuses."""

import os
import sys
from collections.abc import Callable
from dataclasses import is_dataclass
from inspect import Parameter, Signature, signature
from typing import Annotated, Any, get_type_hints, is_typeddict

import typer

from simcore.cli.commands import (
    combine,
    design,
    earthquake,
    files,
    formulas,
    pedestal,
    pushover,
    sea,
    soil,
    sweep,
    wind,
)
from simcore.errors import ConvergenceError, InputError
from simcore.version import __version__

_COMMANDS: tuple[Callable[..., None], ...] = (
    *(design.design, earthquake.seismic, wind.wind, sea.sea, combine.combine, pedestal.pedestal, pushover.pushover),
    *(earthquake.modes, earthquake.record, earthquake.waves, soil.site, soil.springs),
    *(sweep.sweep, formulas.calibrate, formulas.check),
    *(files.models, files.init, files.keys, files.report),
)


def _show_version(wanted: bool) -> None:
    if wanted:
        print(f"simcore {__version__}")
        raise typer.Exit


def _root(
    version: Annotated[bool, typer.Option("--version", callback=_show_version, help="Print the version.")] = False,
) -> None:
    """Simulate wind turbine towers and foundations, and check design formulas against the result.

    Start with: simcore seismic onshore-2mw
    """


def _with_flag_groups(command: Callable[..., None]) -> Callable[..., None]:
    """Show Typer the keys of each TypedDict and the fields of each `Run` among the parameters as flags."""
    flags: list[Parameter] = []
    groups = {}
    for name, parameter in signature(command).parameters.items():
        if is_typeddict(group := parameter.annotation) or is_dataclass(group):
            groups[name] = parameter.annotation, (keys := get_type_hints(group, include_extras=True))
            flags += [parameter.replace(name=key, annotation=kind, default=None) for key, kind in keys.items()]
        else:
            flags.append(parameter)

    def call(**given: Any) -> None:
        grouped = {
            name: group(**{key: value for key in keys if (value := given.pop(key)) is not None})
            for name, (group, keys) in groups.items()
        }
        command(**given, **grouped)

    call.__dict__["__signature__"] = Signature(flags)
    call.__annotations__ = {flag.name: flag.annotation for flag in flags}
    return call


def build_app() -> typer.Typer:
    app = typer.Typer(
        add_completion=False,
        no_args_is_help=True,
        pretty_exceptions_enable=False,
        rich_markup_mode=None,
        context_settings={"help_option_names": ["-h", "--help"]},
    )
    app.callback()(_root)
    for command in _COMMANDS:
        app.command(command.__name__, help=command.__doc__)(_with_flag_groups(command))
    return app


def main(arguments: list[str] | None = None) -> None:
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")  # its idle threads would spin beside ours
    for stream in (sys.stdout, sys.stderr):
        if hasattr(stream, "reconfigure"):
            stream.reconfigure(errors="replace")  # a legacy console lacks ² and γ
    try:
        build_app()(arguments, prog_name="simcore")
    except (InputError, ConvergenceError) as error:
        from simcore.cli.output import remark

        remark("error", str(error))
        sys.exit(2 if isinstance(error, InputError) else 1)

"""Entry point. It imports no numerical library, so `--help` is instant, and turns errors into exit statuses."""

import os
import sys
from collections.abc import Callable
from dataclasses import is_dataclass
from inspect import Parameter, Signature, signature
from typing import Annotated, Any

import typer

from simcore.cli.commands import combine, earthquake, files, formulas, pedestal, soil, sweep, wind
from simcore.errors import ConvergenceError, InputError
from simcore.version import __version__

_COMMANDS: tuple[Callable[..., None], ...] = (
    *(earthquake.seismic, wind.wind, combine.combine, pedestal.pedestal),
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
    """Show Typer the fields of each dataclass among the parameters as flags, and hand the command the dataclass."""
    parameters = signature(command).parameters
    groups: dict[str, Any] = {name: p.annotation for name, p in parameters.items() if is_dataclass(p.annotation)}
    members = {name: signature(group, eval_str=True).parameters for name, group in groups.items()}

    def call(**given: Any) -> None:
        grouped = {name: group(**{flag: given.pop(flag) for flag in members[name]}) for name, group in groups.items()}
        command(**given, **grouped)

    flags = [flag for name, p in parameters.items() for flag in members.get(name, {name: p}).values()]
    call.__dict__["__signature__"] = Signature([flag.replace(kind=Parameter.KEYWORD_ONLY) for flag in flags])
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

"""Entry point. It imports no numerical library, so `--help` is instant, and turns errors into exit statuses."""

import errno
import os
import sys
from collections.abc import Callable
from contextlib import nullcontext
from dataclasses import is_dataclass
from inspect import Parameter, Signature, signature
from typing import Annotated, Any, get_type_hints, is_typeddict

import typer

from simcore.cli.commands import design, earthquake, fatigue, files, formulas, soil, sweep, weather
from simcore.cli.options import WarnsOfRepeats
from simcore.cli.run import PlainRun
from simcore.cli.startup import whole_process
from simcore.errors import ConvergenceError, InputError, harmless
from simcore.notices import collect_warnings
from simcore.runtime.folders import protecting_inputs
from simcore.version import __version__

_COMMANDS: tuple[Callable[..., None], ...] = (
    *(design.design, design.size),
    *(earthquake.seismic, weather.wind, weather.sea, weather.operate, weather.combine, design.pedestal),
    *(soil.pushover, earthquake.modes, earthquake.record, earthquake.waves, soil.site, soil.springs),
    *(fatigue.fatigue, sweep.sweep, formulas.calibrate, formulas.check),
    *(files.models, files.init, files.keys, files.schema, files.report),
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


def _with_flag_groups(command: Callable[..., None], remarks: list[str]) -> Callable[..., None]:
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
        if isinstance(run := grouped.get("run"), PlainRun):
            run.remarks = remarks
        command(**given, **grouped)

    call.__dict__["__signature__"] = Signature(flags)
    call.__annotations__ = {flag.name: flag.annotation for flag in flags}
    return call


def build_app(remarks: list[str] | None = None) -> typer.Typer:
    """A command adds the `remarks` on its flags to the warnings of its result."""
    app = typer.Typer(
        add_completion=False,
        no_args_is_help=True,
        pretty_exceptions_enable=False,
        rich_markup_mode=None,
        context_settings={"help_option_names": ["-h", "--help"]},
    )
    app.callback()(_root)
    for command in _COMMANDS:
        app.command(command.__name__, help=command.__doc__, cls=WarnsOfRepeats)(
            _with_flag_groups(command, [] if remarks is None else remarks)
        )
    return app


def main(arguments: list[str] | None = None) -> None:
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")  # its idle threads would spin beside ours
    for stream in (sys.stdout, sys.stderr):
        if hasattr(stream, "reconfigure"):
            stream.reconfigure(errors="replace")  # a legacy console lacks ² and γ
    with whole_process() if arguments is None else nullcontext(), collect_warnings() as remarks, protecting_inputs():
        try:
            build_app(remarks)(arguments, prog_name="simcore")
        except (InputError, ConvergenceError) as error:
            _stop(str(error), 2 if isinstance(error, InputError) else 1)
        except MemoryError:
            _stop("ran out of memory. Make the case or its files smaller, or lower --workers.")
        except OSError as error:
            remedy = "Make room" if error.errno in (errno.ENOSPC, errno.EDQUOT) else "Correct that"
            _stop(f"{error.filename or 'a file or the output'}: {error.strerror or error}. {remedy}, and run again.")
        finally:
            for message in remarks:  # A result's warnings were printed with it; these are left over.
                print(f"warning: {harmless(message)}", file=sys.stderr)


def _stop(message: str, status: int = 2) -> None:
    try:
        sys.stdout.flush()
    except OSError:
        sys.stdout = None  # or Python would fail to flush it again at exit
    from simcore.cli.output import remark

    remark("error", message)
    sys.exit(status)

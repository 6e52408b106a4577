"""simcore models, init, keys, schema and report"""

import json
import os
from itertools import count
from pathlib import Path
from typing import Annotated

from typer import Argument, Option

import simcore
from simcore.cli import options as flags
from simcore.errors import InputError, suggestion
from simcore.runtime.atomic import write_whole
from simcore.runtime.manifest import digest_of
from simcore.studies.catalogue import STUDIES, studies_with


def models(as_json: flags.Json = False) -> None:
    """List the bundled cases."""
    from simcore.case.changes import value_at
    from simcore.cli.output import print_json, print_listing
    from simcore.io.cases import bundled_models, read_toml

    bundled = {}
    for name, path in bundled_models().items():
        data = read_toml(path)
        commands = [study for study in studies_with("table") if value_at(data, STUDIES[study].mark) is not None]
        bundled[name] = {"title": data["name"], "commands": commands, "assumed": data.get("assumed", [])}
    if as_json:
        print_json({"models": bundled})
    else:
        rows = [[name, model["title"], ", ".join(model["commands"])] for name, model in bundled.items()]
        note = "Run one by name, or copy it to edit: simcore init my-case.toml --from NAME"
        print_listing("Bundled cases", ["name", "title", "commands"], rows, note)


def init(
    file: Annotated[Path, Argument(metavar="FILE", help="The case file to write.")] = Path("case.toml"),
    model: Annotated[
        str | None, Option("--from", metavar="NAME", help="The bundled case to start from; onshore-2mw by default.")
    ] = None,
    force: Annotated[bool, Option("--force", help="Replace the file if it exists.")] = False,
    with_schema: Annotated[bool, Option("--schema", help="Also write the schema, for editors to check it.")] = False,
    as_json: flags.Json = False,
) -> None:
    """Write a commented case to edit."""
    from simcore.cli.output import print_json, say
    from simcore.io.cases import bundled_models

    models = bundled_models()
    if str(file) in models:
        model, file = model or str(file), Path(f"{file}.toml")
    model = model or "onshore-2mw"
    if model.lower() not in models:
        raise InputError(f"--from {model} is not a bundled case. {suggestion(model, list(models))}")
    file = file / "case.toml" if file.is_dir() else file
    if file.exists() and not force:
        raise InputError("already exists. Give another name, or --force to replace it.", file)
    files, content = {"case": file}, models[model.lower()].read_bytes()
    if with_schema:
        files["schema"] = _write_schema_beside(file)
        content = f"#:schema ./{files['schema'].name}\n".encode() + content
    write_whole(file, content)
    if as_json:
        print_json({"files": files})
    else:
        say(f"Wrote {file} from {model}. Edit it; `simcore keys` lists every key.")
        if with_schema:
            say(f"TOML editors complete and check it with {files['schema']}.")


def _schema_text() -> str:
    return json.dumps(simcore.case_schema(), indent=1) + "\n"


def _write_schema_beside(case_file: Path) -> Path:
    """Under the first name that is free or holds this very schema. Any other file may be the user's, and stays."""
    paths = (case_file.with_name(f"simcore{f'-{n}' if n > 1 else ''}.schema.json") for n in count(1))
    digest = digest_of(content := _schema_text().encode())
    path = next(
        path for path in paths if path != case_file and (not os.path.lexists(path) or digest_of(path) == digest)
    )
    write_whole(path, content)
    return path


def keys(
    table: Annotated[str | None, Argument(metavar="[TABLE]", help="One table, such as tower; all by default.")] = None,
    as_json: flags.Json = False,
) -> None:
    """List the keys of a case file, with units and defaults."""
    from simcore.case.catalogue import catalogue
    from simcore.cli.output import print_json, print_listing

    tables = catalogue()
    if table is not None:
        names = sorted({title.split()[0].split(".")[0] for title in tables})
        tables = {title: rows for title, rows in tables.items() if title.startswith(table.lower().strip("[]"))}
        if not tables:
            raise InputError(f"a case has no table '{table}'. {suggestion(table, names)}")
    if as_json:
        print_json({title: [row._asdict() for row in rows] for title, rows in tables.items()})
        return
    for title, rows in tables.items():
        print_listing(title, ["key", "default", "meaning"], [list(row) for row in rows])


def schema(as_json: flags.Json = False) -> None:
    """Print the JSON Schema of case files, for editors."""
    print(_schema_text(), end="")  # it is JSON with --json or without


def report(
    results: Annotated[Path, Argument(metavar="RESULTS", help="A results.h5 file, or its folder.")],
    out: Annotated[
        Path | None, Option("--out", metavar="DIR", help="Folder for report.html; beside RESULTS by default.")
    ] = None,
    settings: Annotated[
        list[str] | None,
        Option("--set", metavar="KEY=TEXT", help="Fill in the title block: name, project, author, revision or date."),
    ] = None,
    as_json: flags.Json = False,
) -> None:
    """Rebuild the HTML report from a results.h5 file."""
    from simcore.cli.output import print_json, say

    result = simcore.load_result(results)
    target = out or (results if results.is_dir() else results.parent)
    if bare := [setting for setting in settings or () if "=" not in setting]:
        raise InputError(f"--set {bare[0]} has no value. Write KEY=TEXT, as in revision=B.")
    fields = {key.strip(): text.strip().strip('"') for key, _, text in (one.partition("=") for one in settings or ())}
    path = target if target.suffix == ".html" else target / "report.html"
    path = simcore.write_report(result, path, title_block=fields)
    if as_json:
        print_json(result.to_dict() | {"files": {"results": results, "report": path}})
    else:
        say(f"Report: {path}")

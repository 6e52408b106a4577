"""MkDocs hooks that add what the Markdown of the repository leaves out: the home page, keys, flags and docstrings."""

import re
from collections.abc import Sequence
from pathlib import Path
from typing import Any

from mkdocs.structure.files import File, Files
from typer.main import get_command

import simcore
from simcore.case.catalogue import catalogue
from simcore.cli.main import build_app

ROOT = Path(__file__).resolve().parents[1]


def on_files(files: Files, config: Any) -> Files:
    """The README is the home page."""
    readme = (ROOT / "README.md").read_text(encoding="utf-8").replace("](docs/", "](")
    readme = re.sub(r"\[([^]]+)]\((LICENSE|CITATION\.cff)\)", r"\1", readme)  # these are not part of the site
    files.append(File.generated(config, "index.md", content=readme))
    files.append(File.generated(config, "keys.md", content=_keys_page()))
    files.append(File.generated(config, "flags.md", content=_flags_page()))
    return files


def _keys_page() -> str:
    sections = (_table(title, ("Key", "Default", "Meaning"), keys) for title, keys in catalogue().items())
    return "# Case keys\n\n`simcore keys TABLE` prints the same.\n" + "".join(sections)


def _flags_page() -> str:
    commands: dict[str, Any] = get_command(build_app()).commands  # type: ignore[attr-defined]
    sections = (
        _table(f"simcore {name}", ("Argument", "Meaning"), [(one.opts[0], one.help or "") for one in command.params])
        for name, command in commands.items()
    )
    return "# Commands and flags\n\n`simcore COMMAND --help` prints the same.\n" + "".join(sections)


def _table(title: str, header: Sequence[str], rows: Sequence[Sequence[str]]) -> str:
    def line(cells: Sequence[str]) -> str:
        return "| " + " | ".join(re.sub(r"([][|*])", r"\\\1", cell) for cell in cells) + " |\n"

    body = "".join(line([f"`{name}`", *rest]) for name, *rest in rows)
    return f"\n## {title}\n\n{line(header)}{'|---' * len(header)}|\n{body}"


def on_page_markdown(markdown: str, page: Any, **_: Any) -> str:
    if page.file.src_uri == "api.md":
        return "".join(map(_with_docstrings, re.split(r"(?m)^(?=## )", markdown)))
    if page.file.src_uri == "examples/README.md":
        return markdown + "".join(map(_listing, re.findall(r"\]\((\w+\.py)\)", markdown)))
    return markdown


def _with_docstrings(section: str) -> str:
    """Follow a section's table with the docstring of each name in its first column."""
    cells = re.findall(r"(?m)^\| (`.*?) \|", section)
    names = [name for cell in cells for name in re.findall(r"`(\w+)`", cell) if name != "__version__"]
    for name in names:
        section = re.sub(rf"(?m)^(\| [^|]*)`{name}`", rf"\1[`{name}`][{_path(name)}]", section, count=1)
    return section + "".join(f"\n{_entry(name)}\n" for name in names)


def _path(name: str) -> str:
    value = getattr(simcore, name)
    return f"{value.__module__}.{value.__name__}"  # where it is defined, perhaps under another name


def _entry(name: str) -> str:
    """A table of the case describes its keys in its fields, which a docstring reader does not see."""
    fields = getattr(getattr(simcore, name), "model_fields", None)
    if fields is None:
        return f"::: {_path(name)}\n"
    rows = "".join(f"| `{key}` | {field.description} |\n" for key, field in fields.items() if not field.exclude)
    options = f"    options:\n      members: false\n      heading: {name}\n      toc_label: {name}\n"
    return f"::: {_path(name)}\n{options}\n| Key | Meaning |\n|---|---|\n{rows}"


def _listing(name: str) -> str:
    return f"\n## {name}\n\n```python\n{(ROOT / 'docs' / 'examples' / name).read_text(encoding='utf-8')}```\n"

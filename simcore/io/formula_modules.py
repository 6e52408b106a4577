"""Keep the modules that a formula file imports from its own folder apart from those of any other file."""

import importlib
import os
import site
import sys
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from types import ModuleType

from simcore.formulas.guard import users_code

_INSTALLED = (
    *(str(Path(prefix, name)) for prefix in (sys.prefix, sys.base_prefix) for name in ("lib", "Lib", "DLLs")),
    site.getusersitepackages(),
    str(Path(__file__).parents[1]) + os.sep,
)


class OwnModules:
    """They are read afresh with each load of the file, and stand in `sys.modules` only while its code runs."""

    def __init__(self, folder: Path) -> None:
        self._path = [str(folder)]  # and whatever the file's code adds to it
        self._modules: dict[str, ModuleType] = {}
        beside = {path.stem for path in folder.glob("*.py")} | {
            path.parent.name for path in folder.glob("*/__init__.py")
        }
        self._shadowed = [
            name
            for name, module in list(sys.modules.items())
            if name.partition(".")[0] in beside - {"__main__"} and _is_users(module)
        ]
        importlib.invalidate_caches()

    @contextmanager
    def active(self) -> Iterator[None]:
        with users_code():
            usual_path, writes_none = list(sys.path), sys.dont_write_bytecode
            hidden = {name: sys.modules.pop(name) for name in {*self._shadowed, *self._modules} if name in sys.modules}
            sys.modules.update(self._modules)
            before = sys.modules.copy()
            sys.path[:0] = self._path
            sys.dont_write_bytecode = True  # cached bytecode would miss an edit made within the same second
            try:
                yield
            finally:
                if len(sys.modules) != len(before):
                    self._adopt(sys.modules.keys() - before.keys(), usual_path)
                for name in self._modules:
                    sys.modules.pop(name, None)
                sys.modules.update(hidden)
                sys.path[:], sys.dont_write_bytecode = usual_path, writes_none

    def _adopt(self, imported: set[str], usual_path: list[str]) -> None:
        """Take in those of the newly imported modules that were found on this file's own path."""
        self._path = list(dict.fromkeys([*(entry for entry in sys.path if entry not in usual_path), *self._path]))
        for name in imported:
            module, top = sys.modules[name], name.partition(".")[0]
            if _is_users(module) and any(
                Path(entry, top + end).exists() for entry in self._path for end in ("", ".py")
            ):
                self._modules[name] = module


def _is_users(module: ModuleType) -> bool:
    attributes = getattr(module, "__dict__", {})
    place = attributes.get("__file__") or next(iter(attributes.get("__path__", ())), None)
    return isinstance(place, str) and not place.startswith(_INSTALLED)

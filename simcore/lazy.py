"""The one place where a module is found by a string, so that a command imports only what it runs."""

from dataclasses import dataclass
from pkgutil import resolve_name
from typing import Any


@dataclass(frozen=True)
class Lazy:
    """Stands for the object that `target` names, as in "simcore.studies.site:run", and imports it on first use."""

    target: str

    def load(self) -> Any:
        return resolve_name(self.target)

    def __call__(self, *arguments: Any, **options: Any) -> Any:
        return self.load()(*arguments, **options)

"""The one place where a module is found by a string, so that a command imports only what it runs."""

from dataclasses import dataclass
from pkgutil import resolve_name
from typing import Any


@dataclass(frozen=True)
class Lazy:
    """Stands for the object that `target` names, as in "simcore.api.weather:sea", and imports it on first use."""

    target: str

    def load(self) -> Any:
        return resolve_name(self.target)

    def __call__(self, *arguments: Any, **options: Any) -> Any:
        return self.load()(*arguments, **options)


_TEXT_FORM, _HTML_VIEW = (Lazy(f"simcore.report.notebook:{name}") for name in ("text_form", "html_view"))


class Viewed:
    """Gives a class a short `repr` and an HTML view. They are made in `report`, which lies above the classes shown."""

    def __init_subclass__(cls, **options: Any) -> None:
        super().__init_subclass__(**options)
        cls.__repr__ = Viewed.__repr__  # type: ignore[method-assign]  # or @dataclass would write its own

    def __repr__(self) -> str:
        return _TEXT_FORM(self)

    def __str__(self) -> str:
        return repr(self)

    def _repr_html_(self) -> str:
        return _HTML_VIEW(self)


def optional_library(name: str, purpose: str) -> Any:
    """Import a library that the extra of the same name installs."""
    try:
        return resolve_name(name)
    except ModuleNotFoundError as error:
        message = f'{purpose} needs {error.name}, which is missing. Install it with: pip install "simcore[{name}]"'
        raise ModuleNotFoundError(message, name=error.name) from None

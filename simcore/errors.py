"""The two ways a run fails: bad input (exit status 2) and no convergence (exit status 1)."""

import re
from collections.abc import Iterator
from contextlib import contextmanager
from difflib import get_close_matches
from os import PathLike


class InputError(ValueError):
    """Bad input. The message names the key or line and the remedy; `source` names the file."""

    def __init__(self, message: str, source: str | PathLike[str] | None = None) -> None:
        super().__init__(message)
        self.message = message
        self.source = None if source is None else str(source)

    def __str__(self) -> str:
        return f"{self.source}: {self.message}" if self.source else self.message


class ConvergenceError(RuntimeError):
    """An analysis stopped without a usable answer."""


@contextmanager
def blaming(source: str | PathLike[str] | None) -> Iterator[None]:
    """Name `source` in any input error that does not already name a file."""
    try:
        yield
    except InputError as error:
        if error.source is None and source is not None:
            error.source = str(source)
        raise


def harmless(text: str) -> str:
    """Users' text without the codes that would steer a terminal or reverse a line."""
    return re.sub("[\x00-\x09\x0b-\x1f\x7f-\x9f\u202a-\u202e\u2066-\u2069]", " ", text)


def suggestion(word: str, choices: list[str]) -> str:
    """The remedy for an unknown name: the nearest choice, or all of them."""
    close = get_close_matches(word.lower()[:80], choices, n=1)
    return f"Did you mean '{close[0]}'?" if close else f"Use one of: {', '.join(choices)}."

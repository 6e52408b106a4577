"""Engineering warnings, what was understood of each input file, and what a run chose. All travel with the result."""

import warnings
from collections.abc import Iterable, Iterator
from contextlib import AbstractContextManager, contextmanager
from contextvars import ContextVar
from os import PathLike
from pathlib import Path
from typing import Any, Self, TypeVar

Item = TypeVar("Item")
Collector = ContextVar[list[str] | None]
_warnings: Collector = ContextVar("warnings", default=None)
_readings: Collector = ContextVar("readings", default=None)
_settled: ContextVar[list[tuple[str, Any]] | None] = ContextVar("settled", default=None)


class SimcoreWarning(UserWarning):
    """A warning raised outside any study, where no result can carry it."""


class Notice(str):
    """A warning. Its class is its rank, and no code reads its text.

    Warnings of one `topic` differ only in their figures, so that the first can stand for those of other load cases.
    """

    topic: str

    def __new__(cls, text: str, topic: str = "") -> Self:
        notice = super().__new__(cls, text)
        notice.topic = topic or getattr(text, "topic", str(text))
        return notice


class Unstable(Notice):
    """A warning that the structure may gallop, buckle or overturn, so that no load can be trusted."""


class Implausible(Notice):
    """A warning that an input is probably mistyped, misread or in another unit."""


class Unsafe(Notice):
    """A warning that a load may be too low, or a capacity too high."""


class Idle(Notice):
    """A warning that an input has no effect."""


RANKS = {rank.__name__: rank for rank in (Unstable, Implausible, Unsafe, Notice, Idle)}  # the most dangerous first


def as_notice(message: str) -> Notice:
    return message if isinstance(message, Notice) else Notice(message)


def warn(message: str) -> None:
    """Add a warning to the running study, once for its topic. Wrap its text in one of the classes above to rank it."""
    collected = _warnings.get()
    if collected is None:
        warnings.warn(str(message), SimcoreWarning, stacklevel=2)
    elif message not in collected and _subject(message) not in map(_subject, collected):
        collected.append(message)


def _subject(message: str) -> tuple[type, str]:
    return (type(message), message.topic) if isinstance(message, Notice) else (Notice, message)


def is_known(message: str) -> bool:
    """Whether the running study has this warning already."""
    return message in (_warnings.get() or ())


def by_danger(messages: Iterable[str]) -> list[str]:
    """The distinct warnings as plain text, the most dangerous first and otherwise in their order."""
    order = list(RANKS.values())
    return [str(message) for message in sorted(dict.fromkeys(messages), key=lambda m: order.index(type(as_notice(m))))]


def implausible_inputs() -> list[str]:
    """The warnings so far that point to a mistyped input. An error can name them as its likely cause."""
    return [message for message in _warnings.get() or () if isinstance(message, Implausible)]


def understood(file: str | PathLike[str], content: str) -> None:
    """State in one line what a reader took from a file, as in "4 layers, 25 m deep; thickness [m], vs [m/s]"."""
    line, collected = f"{Path(file).name}: {content}", _readings.get()
    if collected is not None and line not in collected:
        collected.append(line)


def settled(values: Iterable[tuple[str, Any]]) -> None:
    """State, by dotted key, the numbers or words that a run took where the case may leave them open."""
    if (collected := _settled.get()) is not None:
        collected.extend(values)


def collect_settled() -> AbstractContextManager[list[tuple[str, Any]]]:
    """Gather what the enclosed work has `settled`."""
    return _collecting(_settled)


def collect_warnings() -> AbstractContextManager[list[str]]:
    """Gather the warnings of the enclosed work. Unlike `warnings.catch_warnings` this is safe under threads."""
    return _collecting(_warnings)


def collect_readings() -> AbstractContextManager[list[str]]:
    """Gather what the enclosed work `understood` of its files."""
    return _collecting(_readings)


@contextmanager
def _collecting(collector: ContextVar[list[Item] | None]) -> Iterator[list[Item]]:
    collected: list[Item] = []
    token = collector.set(collected)
    try:
        yield collected
    finally:
        collector.reset(token)

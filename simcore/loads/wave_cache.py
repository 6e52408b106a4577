"""Matched waves are kept, so that cases with one spectrum share them, even when they ask at the same moment."""

import threading
from collections.abc import Callable, Hashable, Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from typing import Generic, TypeVar

Kept = TypeVar("Kept")

USUAL_ROOM = 6_200_000  # samples: 512 waves of 120 s, in 50 MB

_room: ContextVar[int] = ContextVar("wave room", default=USUAL_ROOM)


@contextmanager
def keeping(samples: int) -> Iterator[None]:
    """Let the enclosed work keep this many samples of waves, if that is more than usual."""
    token = _room.set(max(samples, USUAL_ROOM))
    try:
        yield
    finally:
        _room.reset(token)


class WaveCache(Generic[Kept]):
    """Waves by ensemble. The ensemble used longest ago makes room first.

    An ensemble never pushes out its own waves: each case reads it from the start, so that would leave none to share.
    """

    def __init__(self, samples_of: Callable[[Kept], int]) -> None:
        self._samples_of, self._samples = samples_of, 0
        self._ensembles: dict[Hashable, dict[Hashable, Kept]] = {}
        self._in_making: set[Hashable] = set()
        self._changed = threading.Condition()

    def get(self, ensemble: Hashable, member: Hashable, make: Callable[[], Kept]) -> Kept:
        with self._changed:
            self._changed.wait_for(lambda: (ensemble, member) not in self._in_making)
            if member in self._ensembles.get(ensemble, ()):
                self._ensembles[ensemble] = self._ensembles.pop(ensemble)
                return self._ensembles[ensemble][member]
            self._in_making.add((ensemble, member))
        try:
            wave = make()
            with self._changed:
                self._keep(ensemble, member, wave)
            return wave
        finally:
            with self._changed:
                self._in_making.remove((ensemble, member))
                self._changed.notify_all()

    def clear(self) -> None:
        with self._changed:
            self._ensembles, self._samples = {}, 0

    def _keep(self, ensemble: Hashable, member: Hashable, wave: Kept) -> None:
        members, allowed = self._ensembles.pop(ensemble, {}), _room.get() - self._samples_of(wave)
        while self._samples > allowed and self._ensembles:
            oldest = next(iter(self._ensembles))
            self._samples -= self._samples_of(self._ensembles[oldest].popitem()[1])
            if not self._ensembles[oldest]:
                del self._ensembles[oldest]
        if self._samples <= allowed:
            members[member] = wave
            self._samples += self._samples_of(wave)
        if members:
            self._ensembles[ensemble] = members

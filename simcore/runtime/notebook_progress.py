"""Progress bars in a Jupyter notebook, for work that has no other listener. Anywhere else they stay silent."""

import sys
import threading
from functools import cache
from html import escape
from typing import Any

_REDRAW_INTERVAL = 0.2  # s; a notebook server drops the output of a kernel that sends too much


def show_in_notebook(label: str, done: int, total: int) -> None:
    shell = getattr(sys.modules.get("IPython"), "get_ipython", lambda: None)()  # a kernel has imported it already
    if hasattr(shell, "kernel"):
        _bars_of(shell).update(label, done, total)


class _Bars:
    """The unfinished work of the running cell, in one output that is emptied when the cell ends in any way."""

    def __init__(self, shell: Any) -> None:
        self.lock = threading.RLock()
        self.counts: dict[str, tuple[int, int]] = {}
        self.output: Any = None
        self.redraw: threading.Timer | None = None
        shell.events.register("post_run_cell", self.clear)

    def update(self, label: str, done: int, total: int) -> None:
        from IPython.display import display

        with self.lock:
            self.counts[label] = done, total
            if done >= total:
                del self.counts[label]
            if self.output is None:
                self.output = display(self._content(), raw=True, display_id=True)
            elif self.redraw is None:
                self.redraw = threading.Timer(_REDRAW_INTERVAL, self._draw)
                self.redraw.start()

    def clear(self, *_: object) -> None:
        with self.lock:
            self.counts.clear()
            self._draw()
            self.output = None

    def _draw(self) -> None:
        with self.lock:
            self.redraw = None
            if self.output is not None:
                self.output.update(self._content(), raw=True)

    def _content(self) -> dict[str, str]:
        bars = (
            f'<div><progress value="{done}" max="{total}"></progress> {escape(label)} {done:,}/{total:,}</div>'
            for label, (done, total) in self.counts.items()
        )
        lines = (f"{label} {done:,}/{total:,}" for label, (done, total) in self.counts.items())
        return {"text/html": "".join(bars), "text/plain": "\n".join(lines)}


_bars_of = cache(_Bars)

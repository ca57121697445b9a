"""Shows how far a long step has come: one line redrawn on a terminal, and a plain line now and then in a log."""

import os
import shutil
import threading
import time
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from typing import Self, TextIO

from lineabase.workspace import progress

REDRAW_SECONDS = 0.5
LOG_SECONDS = 30.0
BAR_WIDTH = 10
ERASE_LINE = "\r\x1b[K"


class Ticker:
    def __init__(self, stream: TextIO) -> None:
        self._stream, self._redraws = stream, can_redraw(stream)
        self._turn, self._stop = threading.Lock(), threading.Event()
        self._thread = threading.Thread(target=self._watch, daemon=True)
        self._shown_at, self._is_drawn = 0.0, False

    def __enter__(self) -> Self:
        self._thread.start()
        return self

    def __exit__(self, *_: object) -> None:
        self._stop.set()
        self._thread.join()
        self._erase()

    @contextmanager
    def cleared(self) -> Iterator[None]:
        """Keeps the line out of the way of what is printed within."""
        with self._turn:
            self._erase()
            yield

    def show(self, now: float) -> None:
        with self._turn:
            step = progress.current()
            if not step or now - max(step.since, self._shown_at) < (REDRAW_SECONDS if self._redraws else LOG_SECONDS):
                return
            line = _describe(step, now, with_bar=self._redraws)
            # A line that wraps cannot be drawn over.
            width = shutil.get_terminal_size().columns - 1
            self._stream.write(ERASE_LINE + line[:width] if self._redraws else line + "\n")
            self._stream.flush()
            self._shown_at, self._is_drawn = now, self._redraws

    def _watch(self) -> None:
        # A terminal that has gone is no reason to fail a run.
        with suppress(OSError):
            while not self._stop.wait(REDRAW_SECONDS):
                self.show(time.monotonic())

    def _erase(self) -> None:
        if self._is_drawn:
            self._stream.write(ERASE_LINE)
            self._stream.flush()
            self._is_drawn = False


def can_redraw(stream: TextIO) -> bool:
    return stream.isatty() and os.environ.get("TERM") != "dumb"


def _describe(step: progress.Step, now: float, with_bar: bool) -> str:
    line = f"      {step.name:<14}{now - step.since:6.0f} s"
    if not (count := step.count) or not count.total:
        return f"{line}  working"
    if with_bar:
        line += f"  [{'#' * (BAR_WIDTH * count.done // count.total):<{BAR_WIDTH}}]"
    line += f"  {count.done:,} of {count.total:,} {count.unit}"
    if (left := count.seconds_left(now)) is not None:
        line += f", about {max(round(left), 1)} s left" if left < 90 else f", about {round(left / 60)} min left"
    return line

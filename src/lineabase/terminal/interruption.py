"""Ctrl-C ends any command promptly, and in one line."""

import os
import signal
import sys
import threading
from collections.abc import Iterator
from contextlib import contextmanager

from lineabase.terminal.ticker import ERASE_LINE, can_redraw

INTERRUPTED = 130
# How long the work has to unwind. A run is as safe to kill as to stop, so it is not waited for.
GRACE_SECONDS = 3.0


def report_interruption() -> int:
    start = ERASE_LINE if can_redraw(sys.stderr) else ""
    print(f"{start}lineabase: interrupted; nothing was lost, and the published marts are intact.", file=sys.stderr)
    return INTERRUPTED


@contextmanager
def interruptible() -> Iterator[None]:
    """dbt and DuckDB turn an interruption into errors of their own, or swallow it. Here it is one again."""
    is_main_thread = threading.current_thread() is threading.main_thread()
    if not is_main_thread or signal.getsignal(signal.SIGINT) is not signal.default_int_handler:
        yield
        return
    deadline = threading.Timer(GRACE_SECONDS, _end_now)
    deadline.daemon = True

    def interrupt(*_: object) -> None:
        if not deadline.is_alive():
            deadline.start()
            raise KeyboardInterrupt

    signal.signal(signal.SIGINT, interrupt)
    try:
        yield
    finally:
        was_interrupted = deadline.is_alive()
        deadline.cancel()
        signal.signal(signal.SIGINT, signal.default_int_handler)
        if was_interrupted:
            raise KeyboardInterrupt


def _end_now() -> None:
    os._exit(report_interruption())

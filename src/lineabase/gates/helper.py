"""Keeps Great Expectations in a second process, so that it and dbt take their seconds to import side by side.

Calls and answers are pickled over the helper's standard input and output. It ends when its input does.
"""

import gc
import os
import pickle
import subprocess
import sys
from collections.abc import Callable
from contextlib import suppress
from pathlib import Path
from typing import TYPE_CHECKING, Any

from lineabase.gates.validator import Breach, Gate, import_library
from lineabase.workspace import Workspace
from lineabase.workspace.errors import LineabaseError

if TYPE_CHECKING:
    import pandas as pd


class HelperGate:
    """A `Gate` in the helper. `meanwhile` is done here before the first wait for it."""

    def __init__(self, workspace: Workspace, meanwhile: Callable[[], object] = lambda: None) -> None:
        self._process = subprocess.Popen(
            [sys.executable, "-P", "-m", __name__, workspace.root],
            stdin=subprocess.PIPE,
            stdout=subprocess.PIPE,
            env={**os.environ, "PYTHONPATH": os.pathsep.join(filter(None, sys.path))},
            # Ctrl-C is for the run, which then closes the helper.
            start_new_session=True,
        )
        self._meanwhile: Callable[[], object] | None = meanwhile
        self._unanswered = 0

    def check(self, suite_name: str, facts: "pd.DataFrame", label: str) -> list[Breach]:
        if self._meanwhile:
            self._meanwhile()
            self._meanwhile = None
        self._send("check", suite_name, facts, label)
        breaches: list[Breach] = self._wait()
        return breaches

    def __enter__(self) -> "HelperGate":
        return self

    def __exit__(self, *_: object) -> None:
        """The Data Docs are written while the run goes on. A failure is raised by the next `check`, or by `close`."""
        self._send("write_docs")

    def close(self) -> None:
        try:
            self._wait()
        finally:
            self._process.kill()
            with suppress(BrokenPipeError), self._process:
                pass

    def _send(self, method: str, *arguments: object) -> None:
        assert self._process.stdin
        self._unanswered += 1
        # If the helper is gone, the wait for its answer says so.
        with suppress(BrokenPipeError):
            self._process.stdin.write(pickle.dumps((method, arguments)))
            self._process.stdin.flush()

    def _wait(self) -> Any:
        """The answer to the last call."""
        assert self._process.stdout
        answer = None
        while self._unanswered:
            self._unanswered -= 1
            try:
                answer = pickle.load(self._process.stdout)
            except (EOFError, pickle.UnpicklingError):
                raise LineabaseError(
                    f"the gates' process ended with code {self._process.wait()}, which says nothing of the data. "
                    "Nothing was published. Check free memory, then run again."
                ) from None
            if isinstance(answer, Exception):
                raise answer
        return answer


def serve(root: Path) -> None:
    gc.set_threshold(200_000, 50, 100)
    # Whatever a library prints must not be taken for an answer.
    answers = os.fdopen(os.dup(sys.stdout.fileno()), "wb")
    os.dup2(sys.stderr.fileno(), sys.stdout.fileno())
    import_library()
    gate = None
    with suppress(EOFError, pickle.UnpicklingError, BrokenPipeError), answers:
        while True:
            method, arguments = pickle.load(sys.stdin.buffer)
            try:
                gate = gate or Gate(Workspace.open(root))
                answer = getattr(gate, method)(*arguments)
            except (LineabaseError, OSError, MemoryError) as error:
                answer = error
            pickle.dump(answer, answers)
            answers.flush()


if __name__ == "__main__":
    serve(Path(sys.argv[1]))

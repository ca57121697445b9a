"""Released functions and classes whose code was replaced, as thin wrappers over what replaced it.

`aliases` says under which path each is found. The product itself calls none of them.
"""

import sys
from pathlib import Path

# The dbt project declares these columns now.
DIGEST = "digest"
KWH = "decimal(18, 3)"
CALCULATION = {"ddv_frontier_id": "varchar", "calculated_on": "date"}
PUBLICATION_COLUMNS = {
    "first_day": ("date", "The first day with a report; null with none."),
    "through": ("date", "The last operating day settled."),
    "code_version": ("varchar", "The release, and a digest of its models, seeds and suites."),
    "has_overrides": ("boolean", "Whether lineabase.toml changes a parameter, a holiday or a rule."),
}


def serve(root: Path) -> None:
    """Answers pickled calls to the workspace's gate, from standard input, until that ends."""
    import pickle

    from lineabase.gates.validator import Gate
    from lineabase.workspace import Workspace

    gate = Gate(Workspace.open(root))
    while sys.stdin.buffer.peek():  # type: ignore[union-attr]
        method, arguments = pickle.load(sys.stdin.buffer)
        try:
            answer = getattr(gate, method)(*arguments)
        except Exception as error:
            answer = error
        pickle.dump(answer, sys.stdout.buffer)
        sys.stdout.flush()

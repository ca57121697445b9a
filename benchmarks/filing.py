"""Times `baseline`, `precheck` and `draft`: `python -m benchmarks.filing FOLDER [OTHER_SRC]`.

The market is that of `benchmarks.ceilings`, with 200 premises. OTHER_SRC is the src/ of a release to compare with.
"""

import os
import statistics
import subprocess
import sys
import tempfile
import time
from pathlib import Path

from benchmarks.ceilings import _settle

PREMISES, REPEATS = 200, 3


def _show(name: str, arguments: list[object], environment: dict[str, str], repeats: int = REPEATS) -> None:
    cpu, wall = [], []
    for _ in range(repeats):
        used, began = sum(os.times()[2:4]), time.perf_counter()
        command = [sys.executable, "-m", "lineabase", *map(str, arguments)]
        done = subprocess.run(command, capture_output=True, env=os.environ | environment, check=False)
        if not done.stdout:
            sys.exit(done.stderr.decode())
        cpu.append(sum(os.times()[2:4]) - used)
        wall.append(time.perf_counter() - began)
    print(f"{name:44}{statistics.median(cpu):6.1f} CPU s{statistics.median(wall):6.1f} s", flush=True)


def main(root: Path, other: str | None) -> None:
    if not (root / "published").exists():
        _settle(root, PREMISES)
    (readings,) = root.glob("archive/*/readings.csv")
    header, *lines = readings.read_text(encoding="utf-8").splitlines(keepends=True)
    with tempfile.TemporaryDirectory() as name:
        folder, cache = Path(name), {"LINEABASE_CACHE": f"{name}/cache"}
        meter, long = folder / "meter.csv", folder / "contracts.csv"
        meter.write_text("".join([header, *(line for line in lines if line.startswith("FP0,"))]), encoding="utf-8")
        draft: list[object] = ["draft", "-w", root, "--to", folder / "draft", "--start", "2024-11-21"]
        draft += ["--generator", "G", "--plant", "U", "--quantities", "P0=100", "P1=100"]
        if other:
            _show("the other baseline, one meter", ["baseline", meter], cache | {"PYTHONPATH": other}, 1)
        _show("baseline, first call", ["baseline", meter], cache, 1)
        _show("baseline, one meter", ["baseline", meter], cache)
        _show(f"baseline, {PREMISES} meters", ["baseline", readings], cache, 1)
        _show("draft, first call", draft, cache, 1)
        _show("draft", draft, cache, 1)
        _show("precheck of a contract that passes", ["precheck", "-w", root, folder / "draft"], cache)
        drafted = (folder / "draft" / long.name).read_text(encoding="utf-8")
        long.write_text(drafted.replace("2024-12-20", "2024-12-21"), encoding="utf-8")
        _show("precheck of one that fails, with the nearest", ["precheck", "-w", root, long], cache)


if __name__ == "__main__":
    main(Path(sys.argv[1]), sys.argv[2] if sys.argv[2:] else None)

"""What libraries make of Ctrl-C. tests/pipeline/test_faults.py interrupts a real run."""

import subprocess
import sys

import pytest

PROGRAM = """
import signal, sys, time
from lineabase import cli
from lineabase.commands import status
from lineabase.terminal import interruption
from lineabase.workspace.errors import LineabaseError

def execute(args):
    try:
        signal.raise_signal(signal.SIGINT)
    except KeyboardInterrupt:
        {reaction}

interruption.GRACE_SECONDS = {grace}
status.execute = execute
sys.exit(cli.main(["status"]))
"""


@pytest.mark.parametrize(
    ("reaction", "grace"),
    [("raise", 60), ("raise LineabaseError('dbt could not run')", 60), ("return 0", 60), ("time.sleep(600)", 0.1)],
)
def test_ctrl_c_ends_in_one_line_whatever_the_work_does_with_it(reaction, grace):
    program = PROGRAM.format(reaction=reaction, grace=grace)
    done = subprocess.run([sys.executable, "-c", program], capture_output=True, text=True, timeout=120)
    assert (done.returncode, done.stderr) == (
        130,
        "lineabase: interrupted; nothing was lost, and the published marts are intact.\n",
    )

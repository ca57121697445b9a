import io

import pytest

from lineabase.terminal.ticker import ERASE_LINE, Ticker
from lineabase.workspace import progress


class Terminal(io.StringIO):
    def isatty(self):
        return True


@pytest.fixture
def started(monkeypatch):
    """The moment at which a step began that has done 10 of its 40 models."""
    monkeypatch.setenv("TERM", "xterm")
    monkeypatch.setenv("COLUMNS", "100")
    progress.begin("settle")
    progress.count(0, 40, "models")
    progress.count(10, 40, "models")
    yield progress.current().count.since
    progress.end()


def test_a_terminal_gets_one_line_that_is_drawn_over_and_makes_way(started):
    ticker = Ticker(screen := Terminal())
    ticker.show(started + 5)
    assert (
        screen.getvalue() == f"{ERASE_LINE}      settle             5 s  [##        ]  10 of 40 models, about 15 s left"
    )
    with ticker.cleared():
        assert screen.getvalue().endswith(ERASE_LINE)


def test_a_log_gets_a_plain_line_every_half_minute(started):
    ticker = Ticker(log := io.StringIO())
    for seconds in (5, 29, 31, 45, 62):
        ticker.show(started + seconds)
    assert log.getvalue() == (
        "      settle            31 s  10 of 40 models, about 2 min left\n"
        "      settle            62 s  10 of 40 models, about 3 min left\n"
    )


def test_no_time_left_is_given_before_there_is_a_pace(started):
    progress.count(3, 9, "files")
    Ticker(log := io.StringIO()).show(started + 40)
    assert log.getvalue().endswith("3 of 9 files\n")

"""Whether a column of hours counts 1-24, as the market does, or 0-23."""

from collections.abc import Collection

from lineabase.intake.reader.outcome import either, question, setting
from lineabase.workspace.file_options import ReadOptions

HOUR_SETTING = setting("first_hour = 0 (hours 0-23) or 1 (hours 1-24)")


def first_hour(seen: Collection[int], options: ReadOptions) -> int:
    """For a file of whole days, where `seen` are the hours that most of its days have."""
    if options.first_hour is not None:
        return options.first_hour
    if (0 in seen) != (24 in seen):
        return 0 if 0 in seen else 1
    answers = either("first_hour", 1, 0)
    raise question("the hours may count 0-23 or 1-24", f"To say which, {HOUR_SETTING}", *answers, column="hour")

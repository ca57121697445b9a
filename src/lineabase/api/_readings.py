"""The API's functions that take readings and need no workspace."""

from __future__ import annotations

import os
from collections.abc import Iterator, Mapping, Sequence
from contextlib import contextmanager
from datetime import date
from pathlib import Path
from typing import TYPE_CHECKING, Any, get_args

from lineabase.api._arguments import Language, _check_choice, _day
from lineabase.workspace.errors import LineabaseError

if TYPE_CHECKING:
    import pandas as pd

    from lineabase._filing.terms import Number
    from lineabase.intake.given_files import GivenFile
    from lineabase.workspace.settings import Settings


def baseline(
    readings: pd.DataFrame | pd.Series[Any] | str | os.PathLike[str] | Sequence[str | os.PathLike[str]],
    on: date | str | None = None,
    *,
    exact: bool = True,
    html: str | os.PathLike[str] | None = None,
    lang: Language = "es",
    workspace: str | os.PathLike[str] | None = None,
    **file_settings: object,
) -> pd.DataFrame:
    """The LBC of each frontier and day type in a frame of readings, or in files, on `on` or the day after the last.

    `file_settings` are those of `[files]`, such as `frontier_id=` and `columns=`. What it had to assume or leave out
    comes as warnings. See docs/baseline.md."""
    import warnings

    import pandas as pd

    from lineabase.pipeline.baseline import compute_baselines
    from lineabase.reports.baseline import COLUMNS
    from lineabase.workspace import durable
    from lineabase.workspace.settings import settings_in

    _check_choice("lang", lang, get_args(Language))
    day, settings = None if on is None else _day(on), settings_in(None if workspace is None else Path(workspace))
    with _given_readings(readings, settings, file_settings) as files:
        found = compute_baselines(files, day, settings)
    if found.refusals:
        raise LineabaseError("\n".join(refusal.with_keywords() for refusal in found.refusals))
    for remark in found.notes:
        warnings.warn(remark, stacklevel=2)
    if html:
        from lineabase.reports.baseline.page import to_html

        durable.write_text(Path(html), to_html(found, lang))
    frame = pd.DataFrame(found.rows(), columns=list(COLUMNS)).astype({"calculated_on": "datetime64[ms]"})
    return frame if exact else frame.astype(dict.fromkeys(("estimate_kwh", "rrmse", "lbc_kwh"), float))


def prospect(
    readings: pd.DataFrame | pd.Series[Any] | str | os.PathLike[str] | Sequence[str | os.PathLike[str]],
    price: Number | None = None,
    *,
    confidence: float = 0.9,
    shed_share: float = 0.2,
    on: date | str | None = None,
    to: str | os.PathLike[str] | None = None,
    lang: Language | None = None,
    workspace: str | os.PathLike[str] | None = None,
    **file_settings: object,
) -> pd.DataFrame:
    """The frontiers of a frame of readings, or of files, ranked by what each could sell. See docs/portfolio.md.

    `to` is a folder for a page for each. A file that is refused is a warning, unless none is left."""
    import warnings

    import pandas as pd

    from lineabase._selling.prospect import COLUMNS, prospects
    from lineabase._selling.prospect_formats import write_pages
    from lineabase._selling.words import Words
    from lineabase.workspace.settings import settings_in

    words = Words(lang or "en")
    day, settings = None if on is None else _day(on), settings_in(None if workspace is None else Path(workspace))
    with _given_readings(readings, settings, file_settings) as files:
        found = prospects(files, day, settings, price, confidence, shed_share)
    refusals = [refusal.with_keywords() for refusal in found.baselines.refusals]
    if not found.ranked:
        raise LineabaseError("\n".join(refusals))
    for remark in (*refusals, *found.baselines.notes, *map(words.said, found.notes)):
        warnings.warn(remark, stacklevel=2)
    if to is not None:
        write_pages(found, Path(to).expanduser(), Words(lang or "es"))
    return pd.DataFrame(found.rows(words), columns=list(COLUMNS)).astype({"calculated_on": "datetime64[ms]"})


@contextmanager
def _given_readings(
    readings: pd.DataFrame | pd.Series[Any] | str | os.PathLike[str] | Sequence[str | os.PathLike[str]],
    settings: Settings,
    file_settings: Mapping[str, object],
) -> Iterator[list[GivenFile]]:
    import tempfile

    import pandas as pd

    from lineabase.intake.given_files import given_frame
    from lineabase.pipeline.baseline import given_files

    if isinstance(readings, pd.DataFrame | pd.Series):
        with tempfile.TemporaryDirectory(prefix="lineabase-frame-") as folder:
            yield [given_frame(readings, Path(folder), file_settings)]
    else:
        paths = [readings] if isinstance(readings, str | os.PathLike) else readings
        yield given_files([Path(path) for path in paths], settings, file_settings)

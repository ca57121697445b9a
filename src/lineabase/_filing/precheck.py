"""`lineabase precheck`: what would become of filings that are not loaded."""

import io
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field, replace
from datetime import date
from pathlib import Path
from typing import Any

from lineabase._filing import warnings
from lineabase._filing.filings import CURVES, FILED, Row, as_csv, as_filed, tables_of
from lineabase._filing.nearest import Nearest, nearest
from lineabase._filing.trial import Trial, open_trial
from lineabase._filing.verdicts import Verdict, judge
from lineabase._filing.words import Note, Words, bullet
from lineabase.intake.given_files import GivenFile, files_in, options_with
from lineabase.intake.reader.preview import inbox_name
from lineabase.reports import output
from lineabase.workspace import Workspace, durable
from lineabase.workspace.errors import UsageError


@dataclass(frozen=True)
class Precheck:
    through: date
    verdicts: list[Verdict]
    # For each verdict: its file, and the filing as it would pass.
    labels: list[str]
    mended: list[Nearest | None]
    columns: list[str]
    # Loaded filings that these would make fail, and those that the nearest filings would besides.
    displaced: list[Note]
    displaced_by_nearest: list[Note]
    remarks: list[Note]
    files: list[Path] = field(default_factory=list)
    language: str = "en"

    @property
    def passes(self) -> bool:
        return all(verdict.passes for verdict in self.verdicts)

    @property
    def reasons(self) -> list[Row]:
        """With the columns of `rpt_outlook_rejections`."""
        return [row for verdict in self.verdicts for row in verdict.reasons]

    @property
    def warnings(self) -> list[Row]:
        own = [
            {"kind": verdict.filing.kind, "id": verdict.filing.id, **note.as_row(self.language)}
            for verdict in self.verdicts
            for note in verdict.warnings
        ]
        return [*own, *(note.as_row(self.language) for note in self.displaced)]

    @property
    def filings(self) -> list[Row]:
        return [
            {
                **_subject(verdict),
                "file": label,
                "is_provisional": verdict.is_provisional,
                "explanation": [note.said(self.language) for note in verdict.grounds()],
                "nearest": self._as_row(mended) if mended and mended.changes else None,
            }
            for verdict, label, mended in zip(self.verdicts, self.labels, self.mended, strict=True)
        ]

    @property
    def notes(self) -> list[str]:
        return [note.said(self.language) for note in self.remarks]

    def render(self, format: str = "table", lang: str | None = None) -> str:
        """CSV has the reasons alone."""
        if lang and lang != self.language:
            return replace(self, language=lang).render(format)
        if format == "json":
            parts = ("through", "passes", "filings", "reasons", "warnings", "notes", "files")
            return output.as_json({name: getattr(self, name) for name in parts})
        if format == "csv":
            output.write_csv(self.columns, (list(row.values()) for row in self.reasons), text := io.StringIO())
            return text.getvalue().removesuffix("\n")
        return "\n".join(self._lines(Words(self.language)))

    def beside_csv(self) -> list[str]:
        """What the reasons leave unsaid."""
        words = Words(self.language)
        unjudged = (filing for filing in self.filings if filing["status"] == "no_contract")
        warnings = (f"{warning['id']}: {warning['message']}" for warning in self.warnings)
        return [*(words.say("precheck.heading", **filing) for filing in unjudged), *warnings, *self.notes]

    def __str__(self) -> str:
        return self.render()

    __repr__ = __str__

    def _as_row(self, mended: Nearest) -> Row:
        tables = tables_of([mended.filing]).items()
        rows = {extract: [as_filed(extract, row) for row in rows] for extract, rows in tables}
        return {"changes": [note.as_row(self.language) for note in mended.changes], **rows}

    def _lines(self, words: Words) -> Iterator[str]:
        def listed(heading: str, notes: Sequence[Note], depth: int = 2) -> Iterator[str]:
            yield from ["  " * (depth - 1) + words.say(f"precheck.{heading}")] if notes else []
            yield from (line for note in notes for line in bullet(note.said(self.language), depth))

        for verdict, label, mended in zip(self.verdicts, self.labels, self.mended, strict=True):
            yield output.printable(words.say("precheck.heading", **_subject(verdict), file=label))
            yield from listed("reasons", list(verdict.grounds()))
            if mended:
                yield from listed("nearest_too" if verdict.passes else "nearest", mended.changes)
            elif verdict.has_contract:
                yield "  " + words.say("precheck.not_beside_nearest" if verdict.passes else "precheck.no_nearest")
            yield from listed("warnings", verdict.warnings)
            yield ""
        yield from listed("displaced", self.displaced, 1)
        yield from listed("displaced_by_nearest", self.displaced_by_nearest, 1)
        yield from listed("notes", self.remarks, 1)
        yield from (output.printable(words.say("precheck.wrote", file=path)) for path in self.files)
        count = sum(verdict.passes for verdict in self.verdicts)
        yield words.say("precheck.total", count=count, total=len(self.verdicts), through=self.through)


def precheck(workspace: Workspace, paths: Sequence[Path], to: Path | None = None, language: str = "en") -> Precheck:
    """`to` is a folder for the filings as they would pass."""
    files = [_given(path, workspace) for path in files_in(paths)]
    with open_trial(workspace) as trial:
        if not (filings := trial.read(files)):
            raise UsageError(f"these files have no filing; precheck checks only {', '.join(FILED)}")
        verdicts = judge(trial, filings)
        warnings.warn(trial, verdicts)
        displaced = warnings.displaced(trial, filings)
        mended = nearest(trial, verdicts)
        passing = [each.filing for each in mended if each]
        is_changed = any(each and each.changes for each in mended)
        besides = [note for note in warnings.displaced(trial, passing) if note not in displaced] if is_changed else []
        columns = [name for name, *_ in trial.con.execute("describe fct_rejection_reasons").fetchall()]
        labels = [trial.label(filing.load_id) for filing in filings]
        remarks = [*trial.notes, *waiting_in_inbox(trial, [file.path for file in files])]
    found = Precheck(trial.through, verdicts, labels, mended, columns, displaced, besides, remarks, language=language)
    return replace(found, files=_write(tables_of(passing), to)) if to else found


def waiting_in_inbox(trial: Trial, given: Sequence[Path] = ()) -> list[Note]:
    inbox = (path for path in trial.workspace.inbox.rglob("[!.]*") if path.is_file())
    count = len({path.resolve() for path in inbox} - {path.resolve() for path in given})
    return [Note("note.inbox", {"count": count})] if count else []


def _given(path: Path, workspace: Workspace) -> GivenFile:
    name = inbox_name(path, None)
    return GivenFile(path, str(path), name, options_with(workspace.settings.files, name, {}))


def _subject(verdict: Verdict) -> dict[str, Any]:
    filing = verdict.filing
    return {"kind": filing.kind, "id": filing.id, "date": filing.date, "stage": filing.stage, "status": verdict.status}


def _write(tables: dict[str, list[Row]], folder: Path) -> list[Path]:
    paths = {extract: folder / f"{extract}.csv" for extract in sorted(tables, key=lambda extract: extract != CURVES)}
    if taken := [path for path in paths.values() if path.exists()]:
        raise UsageError(f"{taken[0]} exists, so nothing was written; give --to another folder")
    for extract, path in paths.items():
        durable.write_text(path, as_csv(extract, tables[extract]))
    return list(paths.values())

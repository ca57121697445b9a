"""A loaded file, as an explanation cites it."""

from typing import Any, Self


class Citation(str):
    """It is the file's name, as in the marts and in JSON. A sentence shows its `label`, which no other file has."""

    label: str
    file: dict[str, Any]

    @classmethod
    def of(cls, file: dict[str, Any], has_namesake: bool) -> Self:
        """`file` is a row of `dim_files`. A member of a zip, or a sheet, has its place after the archived name."""
        citation = cls(file["file"])
        citation.label = f"archive/{file['run_number']:06d}/{citation}" if has_namesake else str(citation)
        citation.file = file
        return citation

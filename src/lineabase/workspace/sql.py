"""Quoting for the few places where DuckDB takes no bound parameter."""


def literal(value: object) -> str:
    return "'" + str(value).replace("'", "''") + "'"


def identifier(name: str) -> str:
    return '"' + name.replace('"', '""') + '"'


def exact_path(path: object) -> str:
    """A literal for DuckDB's readers, which would take `[`, `*` and `?` in a path as a pattern."""
    return literal("".join(f"[{character}]" if character in "[*?" else character for character in str(path)))

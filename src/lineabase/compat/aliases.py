"""Where each import path and name of an earlier release is now. All are relative to `lineabase`."""

# A package takes its modules with it. A module whose code is gone points to "compat.wrappers".
MOVED_MODULES = {
    "bundled_files": "workspace.bundled_files",
    "clock": "workspace.clock",
    "database": "workspace.database",
    "durable": "workspace.durable",
    "errors": "workspace.errors",
    "ledger": "workspace.ledger",
    "marts": "workspace.marts",
    "parameters": "workspace.parameters",
    "settings": "workspace.settings",
    "sql": "workspace.sql",
    "pipeline.plan": "workspace.plan",
    "reader.options": "workspace.file_options",
    "extracts": "intake.extracts",
    "reader": "intake.reader",
    "pipeline.file_reading": "intake.file_reading",
    "pipeline.inbox": "intake.inbox",
    "pipeline.raw": "intake.raw",
    "pipeline.intake": "intake.archiving",
    "gates.verdicts": "intake.verdicts",
    "pipeline.carried": "calculation.carried",
    "pipeline.catalog": "calculation.catalog",
    "pipeline.console": "calculation.console",
    "pipeline.dbt": "calculation.dbt",
    "pipeline.engines": "calculation.engines",
    "pipeline.line_texts": "calculation.line_texts",
    "pipeline.sources": "calculation.sources",
    "pipeline.spark": "calculation.spark",
    "pipeline.spark_reading": "calculation.spark_reading",
    "pipeline.transform": "calculation.transform",
    "pipeline.publish": "publishing.publish",
    "versions": "publishing.versions",
    "lab.store": "publishing.lab_marts",
    "explain": "reports.explain",
    "export": "reports.export",
    "mail": "reports.mail",
    "notice_letter": "reports.notice_letter",
    "notices": "reports.notices",
    "output": "reports.output",
    "pages": "reports.pages",
    "site": "reports.site",
    "spreadsheets": "reports.spreadsheets",
    "pipeline.notify": "reports.notify",
    "progress": "terminal.progress",
    "status": "terminal.status",
    "summary": "terminal.summary",
    "build": "calculation",
    "build.last_audited": "compat._skipped_work",
    "build.shortcuts": "compat._skipped_work",
    "build.unchanged": "compat._skipped_work",
}

# The reader's released modules: those that today's reader shares, and those that are kept as they were.
_READER = {
    "containers": "intake.reader._open.containers",
    **{
        name: f"compat.released_reader.{name}"
        for name in (
            *("arrays", "numbers", "rows", "workbook_xml"),
            *("dates", "descriptors", "doubts", "editions", "grids", "headers", "hours", "intervals", "labels"),
            *("layouts", "legacy_workbooks", "meaning", "reading_columns", "reading_figures", "reading_headers"),
            *("reading_times", "record_checks", "record_headers", "record_times", "record_weighing", "records"),
            *("registers", "reports", "sense", "slips", "surroundings", "table", "tables", "text", "timeline"),
            *("unit_weighing", "units", "values", "weighing", "xm", "xm_downloads", "xml_reports"),
        )
    },
}
MOVED_MODULES |= {f"{package}.{name}": now for package in ("reader", "intake.reader") for name, now in _READER.items()}

# For a module, by its present path: the modules that now hold names which it had, and those names.
MOVED_NAMES = {
    "calculation.carried": {"compat.wrappers": "CALCULATION DIGEST KWH"},
    "calculation.transform": {"compat._skipped_work": "UNCHANGED"},
    "publishing.publish": {"compat.wrappers": "PUBLICATION_COLUMNS"},
    "publishing.versions": {"workspace.closed": "find_version"},
    "simulation.loads": {"simulation.spec": "HOURLY_VARIATION"},
    "gates.helper": {"compat.wrappers": "serve"},
    "gates.validator": {"gates.results": "KEPT_RESULTS"},
    "pipeline.planning": {"workspace.digests": "code_digest code_version digest files_digest"},
    "reports.export": {"reports.row_filters": "DATE_COLUMNS"},
}

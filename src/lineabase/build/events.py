"""What a run does with dbt's events."""

from typing import Any

from lineabase.workspace import progress


def count_progress(event: Any) -> None:
    if event.info.name == "LogModelResult":
        progress.count(event.data.index, event.data.total, "models")
    elif event.info.name == "LogTestResult":
        progress.count(event.data.index, event.data.num_models, "tests")


def skip_debug_lines(event: Any) -> None:
    """dbt formats each of its thousands of debug lines before it finds that the log's level leaves them out."""
    if event.info.name == "MainReportVersion":
        from dbt_common.events.event_manager_client import get_event_manager

        for logger in get_event_manager().loggers:
            logger.filter = lambda message: message.info.level != "debug"

"""Tasks that do the work. Each calls the same code as the `lineabase` command."""

from collections.abc import Sequence
from datetime import date
from typing import Any

from airflow.sdk import BaseOperator, Context, ExceptionRetryPolicy, RetryAction, RetryRule, TriggerRule, XComArg
from airflow.sdk.exceptions import AirflowFailException, AirflowSkipException

from lineabase.pipeline import STEP_NAMES, RunRequest, run_step
from lineabase.workspace._findings import DamageError, listed
from lineabase.workspace.errors import GateStoppedError, LineabaseError, UsageError
from lineabase_airflow.environment import MARTS, SITE, open_workspace, workspace_path
from lineabase_airflow.periods import day_to_settle

# A verdict on the data, the call or the record would be the same at the next try.
RETRY_POLICY = ExceptionRetryPolicy(
    rules=[
        RetryRule(exception=verdict, action=RetryAction.FAIL) for verdict in (GateStoppedError, UsageError, DamageError)
    ]
)


class PullOperator(BaseOperator):
    """Fetches into the inbox the market data that the workspace lacks, or that XM may have revised."""

    ui_color = "#d8ecf3"

    def execute(self, context: Context) -> dict[str, Any]:
        from lineabase.intake.pull import pull

        result = pull(open_workspace())
        self.log.info("%s", result)
        if result.has_failed:
            # Each call has had its own tries, and the settlement is waiting.
            raise AirflowFailException(f"Some days could not be fetched. The settlement goes on.\n{result}")
        return {"message": str(result), "files": [path.name for path in result.files]}


class StepOperator(BaseOperator):
    """Runs the pipeline's step that its task id names."""

    ui_color = "#d8ecf3"

    def execute(self, context: Context) -> dict[str, Any]:
        params = context["params"]
        request = RunRequest(
            workspace=workspace_path(),
            run_id=context["run_id"],
            through=day_to_settle(context),
            full_refresh=params["full_refresh"],
            accept_estimates=params["accept_estimates"],
            accept_restatements=params.get("accept_restatements", False),
            keep_later_days=not params["drop_later_days"],
        )
        result = run_step(self.task_id, request)
        self.log.info("%s", result.message)
        if self.task_id == "publish" and result.restated:
            for label, text in result.restated.lines():
                self.log.info("%s", f"{label}: {text}" if label else text)
        return {
            "message": result.message,
            "through": result.through.isoformat() if result.through else None,
            "published": result.published,
            "refused": list(result.refused),
            "server_lag": result.server_lag,
        }


class AnnounceMartsOperator(BaseOperator):
    """Updates the marts' asset, and is skipped when the run had nothing new to publish."""

    def __init__(self, **kwargs: Any) -> None:
        super().__init__(outlets=[MARTS], **kwargs)

    def execute(self, context: Context) -> None:
        result = context["ti"].xcom_pull(task_ids="publish")
        if not result or not result["published"]:
            raise AirflowSkipException("Nothing new was published.")
        context["outlet_events"][MARTS].extra = {"through": result["through"]}


class RefusedFilesOperator(BaseOperator):
    """Fails if the run refused a file, whether or not it went on to publish the rest."""

    def __init__(self, **kwargs: Any) -> None:
        super().__init__(trigger_rule=TriggerRule.ALL_DONE, **kwargs)

    def execute(self, context: Context) -> None:
        results = (context["ti"].xcom_pull(task_ids=step) for step in reversed(STEP_NAMES))
        latest = next(filter(None, results), None)
        if latest and latest["refused"]:
            outcome = "The rest was published." if latest["published"] else "Nothing new was published."
            lines = [f"Refused, and moved to rejected/ beside a note. {outcome}", *latest["refused"]]
            raise AirflowFailException("\n".join(lines))


class PostgresBehindOperator(BaseOperator):
    """Fails if the PostgreSQL server lacks the publication. The step itself does not, so the notices still go out."""

    def execute(self, context: Context) -> None:
        result = context["ti"].xcom_pull(task_ids="postgres")
        if result and result["server_lag"]:
            raise AirflowFailException(f"{result['server_lag']}\nThe DuckDB file is published; the next run retries.")


class VerifyOperator(BaseOperator):
    """Reads every file of the record and of the publication, and fails if one differs from its digest."""

    ui_color = "#d8ecf3"

    def execute(self, context: Context) -> None:
        from lineabase.workspace._verification import verify

        findings = verify(open_workspace())
        for finding in findings:
            self.log.error("%s", finding)
        if findings:
            raise AirflowFailException("\n".join(listed(findings)))
        self.log.info("No damage.")


class BuildSiteOperator(BaseOperator):
    """Builds the public site with the month's report."""

    ui_color = "#d8ecf3"
    template_fields: Sequence[str] = ("month",)

    def __init__(self, *, month: str | XComArg, **kwargs: Any) -> None:
        super().__init__(inlets=[MARTS], outlets=[SITE], **kwargs)
        self.month = month

    def execute(self, context: Context) -> str:
        from lineabase.reports.site import build_site

        built = build_site(open_workspace(), date.fromisoformat(f"{self.month}-01"))
        self.log.info("The report of %s is in %s", self.month, built)
        context["outlet_events"][SITE].extra = {"month": str(self.month)}
        return str(built)


class BuildPortalsOperator(BaseOperator):
    """Rebuilds the portal of each agent in `portal.agents`. One that fails does not stop the rest."""

    ui_color = "#d8ecf3"

    def execute(self, context: Context) -> list[str]:
        workspace, built, faults = open_workspace(), [], []
        for agent_id in dict.fromkeys(workspace.settings.portal.agents):
            from lineabase._portal import build_portal

            try:
                built.append(str(build_portal(workspace, agent_id).index))
            except (LineabaseError, OSError) as error:
                faults.append(f"The portal of {agent_id!r} was not rebuilt: {error}")
        self.log.info("Portals built: %s", ", ".join(built) or "none")
        if faults:
            raise AirflowFailException("\n".join(faults))
        return built

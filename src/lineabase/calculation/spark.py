"""Spark as the engine. Every table is a folder of Parquet that the executors read and write themselves."""

import importlib.util
import json
import os
import re
import shutil
import sys
import warnings
from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from pathlib import Path
from typing import TYPE_CHECKING

import duckdb

from lineabase.calculation.catalog import built_marts
from lineabase.intake import raw
from lineabase.workspace import Workspace
from lineabase.workspace.errors import LineabaseError, UsageError
from lineabase.workspace.ledger import Ledger
from lineabase.workspace.plan import Plan
from lineabase.workspace.settings import Engine

if TYPE_CHECKING:
    from pyspark.sql import SparkSession

LOG_NAME = "logs/spark.log"
# Results depend on these, so `[spark.conf]` cannot change them.
REQUIRED_CONF = {
    "spark.sql.ansi.enabled": "true",
    "spark.sql.session.timeZone": "UTC",
    "spark.sql.timestampType": "TIMESTAMP_NTZ",
    "spark.sql.parquet.datetimeRebaseModeInRead": "CORRECTED",
    "spark.sql.parquet.datetimeRebaseModeInWrite": "CORRECTED",
    # No metastore: each process registers the build's folders again.
    "spark.sql.catalogImplementation": "in-memory",
    # A step that is tried again writes over what its first try left.
    "spark.sql.legacy.allowNonEmptyLocationInCTAS": "true",
}
DEFAULT_CONF = {
    "spark.ui.enabled": "false",
    "spark.ui.showConsoleProgress": "false",
    "spark.sql.cteRecursionLevelLimit": "10000",
    "spark.sql.cteRecursionRowLimit": "-1",
    # Inferring constraints over 24-column expressions takes longer than running them.
    "spark.sql.constraintPropagation.enabled": "false",
    "spark.sql.maxPlanStringLength": "1000",
    "spark.sql.ui.explainMode": "simple",
    # Energy values never fit a dictionary, and a low limit makes the writer give one up sooner.
    "spark.hadoop.parquet.dictionary.page.size": "20000",
    "spark.sql.files.maxPartitionBytes": "32m",
    # A broadcast goes through the driver, and meter data compresses well enough to look small.
    "spark.sql.autoBroadcastJoinThreshold": "2MB",
}
LOCAL_CONF = {"spark.driver.host": "127.0.0.1", "spark.sql.shuffle.partitions": "16"}
SHORTEST_LINE_BYTES, USUAL_LINE_BYTES = 60, 250
QUICK_COMPILER = "-XX:TieredStopAtLevel=1 -XX:ReservedCodeCacheSize=512m"
# The fewer rows a workspace has, the more of Spark's compiling and scheduling costs more than it saves.
MODEST_ROWS, SMALL_ROWS = 1_000_000, 200_000
MODEST_CONF = {
    "spark.sql.shuffle.partitions": "2",
    "spark.sql.adaptive.enabled": "false",
    "spark.sql.codegen.wholeStage": "false",
    "spark.driver.extraJavaOptions": f"{QUICK_COMPILER} -XX:-DontCompileHugeMethods -XX:+UseParallelGC",
}
SMALL_CONF = {
    **MODEST_CONF,
    "spark.sql.shuffle.partitions": "1",
    "spark.sql.leafNodeDefaultParallelism": "1",
    "spark.sql.autoBroadcastJoinThreshold": "-1",
    "spark.sql.codegen.factoryMode": "NO_CODEGEN",
    "spark.sql.subexpressionElimination.enabled": "false",
    "spark.driver.extraJavaOptions": f"{QUICK_COMPILER} -XX:+UseSerialGC",
}
# Spark refuses to start with less.
LEAST_MEMORY_MB = 512
# What `macros/materializations/batches.sql` reads. Spark, unlike DuckDB, wants them declared.
BATCH_VARIABLES = {
    "first_day": "date",
    "last_day": "date",
    "first_position": "bigint",
    "last_position": "bigint",
    "first_id": "string",
    "last_id": "string",
}


def check_installed() -> None:
    if not (importlib.util.find_spec("pyspark") and importlib.util.find_spec("dbt.adapters.spark")):
        if os.environ.get("LINEABASE_IMAGE"):
            raise UsageError(
                'this image has no Spark or Java; set engine.target = "duckdb" in lineabase.toml, '
                "or run Airflow where lineabase[airflow,spark] and Java are installed (docs/deployment.md)"
            )
        raise UsageError('the Spark target needs the extra; in the project\'s folder, call `pip install ".[spark]"`')
    java_home = os.environ.get("JAVA_HOME")
    if not shutil.which("java", path=str(Path(java_home) / "bin") if java_home else None):
        where = f"in $JAVA_HOME ({java_home})" if java_home else "on the PATH"
        raise UsageError(
            f"the Spark target needs Java 17 or 21, and there is none {where}; "
            "install it, on Debian with `apt-get install openjdk-17-jre-headless`"
        )


class SparkEngine:
    def __init__(self, workspace: Workspace, plan: Plan) -> None:
        self.workspace, self.plan, self.tables = workspace, plan, workspace.build / "tables"

    def pattern(self, path: Path) -> str:
        return re.sub(r"([\[\]{}*?\\])", r"\\\1", str(path)).replace("`", "``")

    @contextmanager
    def session(self, sources: Mapping[str, list[Path]]) -> Iterator[None]:
        spark = start(self.workspace)
        # An earlier step in this process has left its relations in place.
        is_same_build = spark.conf.get("spark.lineabase.build", None) == self.plan.build_id
        for name, paths in sources.items():
            if not is_same_build or name == "line_texts":
                files = [self.pattern(path).replace("``", "`") for path in paths]
                columns = spark.read.parquet(files[0]).schema
                spark.read.schema(columns).parquet(*files).createOrReplaceGlobalTempView(f"raw_{name}")
        if not is_same_build:
            self._register_build(spark)
            _add_functions(spark)
        for name, kind in BATCH_VARIABLES.items():
            spark.sql(f"declare or replace variable batch_{name} {kind}")
        spark.conf.set("spark.lineabase.build", self.plan.build_id)
        with _ansi_kept_on():
            yield

    def _register_build(self, spark: "SparkSession") -> None:
        """Puts this build's tables in the catalog in place of another's. Dropping one leaves its files."""
        for view in spark.sql("show views").collect():
            spark.sql(f"drop view `{view.viewName}`")
        for table in spark.sql("show tables").collect():
            spark.sql(f"drop table `{table.tableName}`")
        for done in self.tables.glob("*/_SUCCESS"):
            options = "using parquet options (__globPaths__ 'false')"
            location = str(done.parent).replace("\\", "\\\\").replace("'", "\\'")
            spark.sql(f"create table `{done.parent.name}` {options} location '{location}'")
        for model, periods in self.plan.folders.items():
            folders = f"{self.pattern(self.workspace.bulk)}/{{{','.join(periods.values())}}}"
            spark.sql(f"create view {model} as select * from parquet.`{folders}`")
        for mart in built_marts(self.workspace):
            if mart["sql"]:
                spark.sql(f"create view {mart['name']} as {mart['sql']}")

    def attach(self, con: duckdb.DuckDBPyConnection) -> None:
        """Nothing to attach: `table` names the files."""

    def table(self, name: str) -> str:
        return raw.parquet(sorted((self.tables / name).glob("*.parquet")))


def _add_functions(spark: "SparkSession") -> None:
    """What the models call in Python. It travels with each task, so an executor cannot have another version of it."""
    from pyspark import cloudpickle
    from pyspark.sql.pandas.functions import arrow_udf
    from pyspark.sql.pandas.types import from_arrow_type
    from pyspark.sql.types import ArrayType

    from lineabase.calculation import typical_curves as curves

    cloudpickle.register_pickle_by_value(curves)  # type: ignore[no-untyped-call]
    result = ArrayType(from_arrow_type(curves.CURVE))
    spark.udf.register(curves.NAME, arrow_udf(curves.typical_curves, result))  # type: ignore[call-overload]


@contextmanager
def _ansi_kept_on() -> Iterator[None]:
    """dbt-spark turns ANSI mode off before each statement, whatever the profile says, and has no setting for it.
    An overflow would then wrap around or become null, where DuckDB stops."""
    from dbt.adapters.spark.connections import SparkCredentials

    original = SparkCredentials.__post_init__

    def keep_on(credentials: SparkCredentials) -> None:
        original(credentials)
        credentials.server_side_parameters["spark.sql.ansi.enabled"] = "true"

    SparkCredentials.__post_init__ = keep_on  # type: ignore[method-assign,assignment]
    try:
        yield
    finally:
        SparkCredentials.__post_init__ = original  # type: ignore[method-assign]


def driver_memory(limit: str) -> str:
    """`engine.memory_limit` for Java, which takes no fraction."""
    return f"{max(int(Engine(memory_limit=limit).memory_megabytes), LEAST_MEMORY_MB)}m"


def conf_for_size(loaded_rows: int, arriving_bytes: int) -> dict[str, str]:
    """Files not yet read count by their size. With no code generation many rows crawl, so that needs the worst case."""
    if loaded_rows + arriving_bytes // SHORTEST_LINE_BYTES < SMALL_ROWS:
        return SMALL_CONF
    return MODEST_CONF if loaded_rows + arriving_bytes // USUAL_LINE_BYTES < MODEST_ROWS else {}


def start(workspace: Workspace, arriving_bytes: int = 0) -> "SparkSession":
    """The session of this process, set for the rows loaded and for files that are about to be."""
    from pyspark.sql import SparkSession

    settings = workspace.settings
    os.environ.setdefault("PYSPARK_PYTHON", sys.executable)
    if settings.spark.master.startswith("local"):
        os.environ.setdefault("SPARK_LOCAL_IP", "127.0.0.1")
    warnings.filterwarnings("ignore", "PySpark does not yet fully support pandas")
    rows = sum(load.rows for load in Ledger(workspace.archive).active_loads)
    conf = {
        **DEFAULT_CONF,
        **(LOCAL_CONF if settings.spark.master.startswith("local") else {}),
        **conf_for_size(rows, arriving_bytes),
        "spark.driver.memory": driver_memory(settings.engine.memory_limit),
        "spark.driver.defaultJavaOptions": f"-Dlog4j2.configurationFile={_log_settings(workspace).as_uri()}",
        "spark.sql.warehouse.dir": str(workspace.store / "spark-warehouse"),
        **_flatten(settings.spark.conf),
        **REQUIRED_CONF,
    }
    builder = SparkSession.builder.master(settings.spark.master).appName("lineabase")
    try:
        return builder.config(map=dict(conf)).getOrCreate()
    except Exception as error:  # Py4J and PySpark share no base class.
        raise LineabaseError(
            f"Spark did not start on {settings.spark.master}: {str(error).strip()[:500]}\n"
            "Check spark.master in lineabase.toml, and that Java is 17 or 21."
        ) from None


def _log_settings(workspace: Workspace) -> Path:
    """Sends the driver's log to logs/spark.log instead of the terminal."""
    appenders = {"File": {"name": "file", "fileName": str(workspace.root / LOG_NAME), "append": False}}
    appenders["File"]["PatternLayout"] = {"pattern": "%d %p %c{1}: %m%n"}
    loggers = {"Root": {"level": "warn", "AppenderRef": {"ref": "file"}}}
    path = workspace.store / "log4j2.json"
    path.write_text(json.dumps({"Configuration": {"Appenders": appenders, "Loggers": loggers}}), encoding="utf-8")
    return path


def _flatten(table: Mapping[str, object], prefix: str = "") -> dict[str, str]:
    """TOML reads a key with dots and no quotes as nested tables."""
    flat: dict[str, str] = {}
    for key, value in table.items():
        if isinstance(value, Mapping):
            flat |= _flatten(value, f"{prefix}{key}.")
        else:
            flat[prefix + key] = str(value).lower() if isinstance(value, bool) else str(value)
    return flat

"""The text of `lineabase --help`: the commands, grouped by who uses them, each with an example."""

from collections.abc import Mapping
from textwrap import fill

WIDTH = 100

# Each example starts with its command. The ids and dates are those of the demo.
GROUPS = {
    "To get started": (
        "demo demo",
        "init market",
        "baseline meter.csv --html lbc.html",
    ),
    "For the data engineer": (
        "check readings.xlsx",
        "pull --from 2024-10-01",
        "run --dry-run",
        "status --check",
        "withdraw readings_corrections.csv",
        "close --month 2024-10 --version TX2",
        "verify",
        "rebuild",
        "grant SIM03C --role sim03c",
        "revoke SIM03C --role sim03c",
    ),
    "For the aggregator": (
        "agenda --agent SIM03C --today 2024-11-01",
        "plan Ddv0005 --date 2024-11-05 --to plans",
        "live Ddv0005 --date 2024-11-05 readings_test.csv",
        "prospect exports --price 50",
        "portfolio --agent SIM03C --start 2024-11-08",
        "draft --quantities Ddv0006=30000 --start 2024-11-08 --generator SIM02G --plant SIMT02 --to filing",
        "precheck contracts.csv contract_curves.csv",
        "statement --month 2024-10 --customer CLI-01 --to CLI-01.pdf",
        "portal --agent SIM03C",
    ),
    "For the analyst": (
        'query "select programme, sum(saved_kwh) from fct_savings group by 1"',
        "export fct_baselines --to baselines.xlsx",
        "explain DDV-2410-0011 --date 2024-10-29",
        "reconcile --month 2024-10 --to claims",
        "report --month 2024-10",
        "backtest",
    ),
    "For whoever works on the models": (
        "dbt show --select fct_savings",
        "docs",
    ),
}

EXAMPLES = {example.split()[0]: f"lineabase {example}" for examples in GROUPS.values() for example in examples}


def commands_by_reader(summaries: Mapping[str, str]) -> str:
    column = max(map(len, summaries)) + 4
    lines = []
    for reader, examples in GROUPS.items():
        lines.append(f"\n{reader}:")
        for name in (example.split()[0] for example in examples):
            first, later = f"  {name}".ljust(column), " " * column
            lines.append(fill(summaries[name], WIDTH, initial_indent=first, subsequent_indent=later))
            lines.append(f"{later}$ {EXAMPLES[name]}")
    return "\n".join(lines)

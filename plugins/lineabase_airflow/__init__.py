"""Airflow's side of lineabase: operators over the pipeline's steps, sensors, and a notifier.

The DAG processor imports this package all day, so it imports dbt, Great Expectations and DuckDB only inside tasks.
"""

"""dbt, its sources and the two engines."""

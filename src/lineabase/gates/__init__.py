"""The two Great Expectations gates. DuckDB computes each row's facts, and the suites in expectations/ judge them."""

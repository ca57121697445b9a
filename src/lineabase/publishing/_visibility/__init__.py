"""What an agent may read of each mart, stated once for every database.

`marts` has the statement, in the terms of `rules` and `own_days`. `duck` applies it to the published DuckDB file, and
`publishing.postgres.policies` turns it into row-level security.
"""

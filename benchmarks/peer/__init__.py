"""The pandas peer: readings, typical curves, baselines and verification, written apart from the dbt models.

It is a reference for speed and a second opinion on the figures, never part of a settlement. It does less than the
product: clean 25-value CSV files and end users only, one load, no gates, no data tests and no audit trail. It does
not compute the RD mechanism or sanctions, and is told which offers were accepted and which days were sanctioned.
Of the register's changes it knows a new multiplier, and one retired meter in a premises.
"""

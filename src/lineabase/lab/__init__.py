"""The baseline lab: scores baseline methods out of sample on the published marts. It never alters a settlement.

Loads and baselines are arrays of frontiers x days x 24 hours, with NaN for unknown.
"""

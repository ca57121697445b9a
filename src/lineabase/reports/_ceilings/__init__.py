"""`plan` and `live`: how much each premises may consume in a day's events, and whether it is doing so.

The targets and ceilings come from the marts. See docs/days-ahead.md.
"""

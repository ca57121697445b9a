"""Released functions and classes whose code was replaced, as thin wrappers over what replaced it.

`aliases` says under which path each is found. The product itself calls none of them.
"""

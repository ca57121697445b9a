"""Reads a DuckDB plan for joins that multiply the rows of a bulk relation.

A join may take bulk rows only if it matches on a whole key: the bulk relation's own, or that of its other side. Any
other join gives each row of a frontier once for each day, month or sample of that frontier.
"""

import re
from dataclasses import dataclass

AGGREGATES = {"HASH_GROUP_BY", "PERFECT_HASH_GROUP_BY", "PARTITIONED_AGGREGATE", "UNGROUPED_AGGREGATE"}
LITERALS = {"COLUMN_DATA_SCAN", "EXPRESSION_SCAN", "DUMMY_SCAN"}
# These joins only choose among the rows of one side.
KEPT_SIDE = {"SEMI": 0, "ANTI": 0, "MARK": 0, "SINGLE": 0, "RIGHT_SEMI": 1, "RIGHT_ANTI": 1}
# Each stored column is named `relation__column`.
RELATION_PREFIX = re.compile(r"\b([a-z]\w+?)__")


@dataclass(frozen=True)
class Rows:
    """What a step of a plan gives."""

    relations: frozenset[str] = frozenset()
    # The bulk relations whose rows it still holds one by one.
    bulk: frozenset[str] = frozenset()
    # Sets of columns, each of which tells its rows apart.
    keys: frozenset[frozenset[str]] = frozenset()


class PlanReader:
    def __init__(self, keys: dict[str, list[list[str]]], bulk: set[str]):
        self.keys = {name: frozenset(map(frozenset, each)) for name, each in keys.items()}
        self.bulk = bulk

    def multiplying_joins(self, plan: dict) -> list[str]:
        self.found, self.ctes = [], {}
        self._rows(plan)
        return self.found

    def _rows(self, step: dict) -> Rows:
        name, details, children = step["name"], step.get("extra_info", {}), step["children"]
        if name == "CTE":
            self.ctes[details["Table Index"]] = self._rows(children[0])
            return self._rows(children[1])
        if name in LITERALS:
            # The query's own few `values` multiply rows by a number that no estimate changes, so they count as one row.
            return Rows(keys=frozenset({frozenset()}))
        if name == "CTE_SCAN":
            return self.ctes[details["CTE Index"]]
        if not children and (scanned := RELATION_PREFIX.search(str(details))):
            relation = scanned[1]
            return Rows(frozenset({relation}), frozenset({relation} & self.bulk), self.keys.get(relation, frozenset()))
        sides = [self._rows(child) for child in children]
        relations = frozenset().union(*(side.relations for side in sides))
        if name in AGGREGATES:
            return Rows(relations, keys=frozenset({_groups(step)}))
        if len(sides) == 1:
            return sides[0]
        if name == "UNION" or not sides:
            return Rows(relations, frozenset().union(*(side.bulk for side in sides)))
        if (kept := KEPT_SIDE.get(details.get("Join Type"))) is not None:
            return sides[kept]
        return self._joined(*sides, _listed(details.get("Conditions") or details.get("Condition")))

    def _joined(self, left: Rows, right: Rows, conditions: list[str]) -> Rows:
        matched = _matched_columns(conditions)

        def is_matched(keys) -> bool:
            return any(key <= matched for key in keys)

        def is_safe(side: Rows, other: Rows) -> bool:
            return not side.bulk or is_matched(other.keys) or any(is_matched(self.keys[name]) for name in side.bulk)

        is_safe_join = any if left.bulk and right.bulk else all
        if not is_safe_join([is_safe(left, right), is_safe(right, left)]):
            one, other = sorted(" + ".join(sorted(side.bulk or side.relations)) for side in (left, right))
            self.found.append(f"{one} joins {other} on {'; '.join(text[:60] for text in conditions) or 'nothing'}")
        keys = {*(left.keys if is_matched(right.keys) else ()), *(right.keys if is_matched(left.keys) else ())}
        keys = keys or {one | other for one in left.keys for other in right.keys}
        return Rows(left.relations | right.relations, left.bulk | right.bulk, frozenset(keys))


def _matched_columns(conditions: list[str]) -> set[str]:
    """Those of the equalities, and of the inequalities where there are two to close a range."""
    plain = [condition for condition in conditions if " OR " not in condition]
    equal = [condition for condition in plain if re.search(" = | IS NOT DISTINCT FROM ", condition)]
    ranges = [condition for condition in plain if re.search(" [<>]=? ", condition)]
    return set(re.findall(r"\w+", " ".join(equal + ranges if len(ranges) > 1 else equal)))


def _groups(aggregate: dict) -> frozenset[str]:
    """An aggregate gives its groups by their place in the projection under it."""
    columns = _listed(aggregate["children"][0]["extra_info"].get("Projections"))
    return frozenset(columns[: len(_listed(aggregate["extra_info"].get("Groups")))])


def _listed(value) -> list[str]:
    texts = [value] if value and isinstance(value, str) else value or []
    return [RELATION_PREFIX.sub("", text) for text in texts]

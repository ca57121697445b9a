"""A month's statements. Each mart is read once, however many are asked for."""

from collections.abc import Mapping
from datetime import date
from difflib import get_close_matches
from functools import cached_property

import duckdb

from lineabase.reports._statement.contracts import Contracts
from lineabase.reports._statement.customers import Customers
from lineabase.reports._statement.model import Edition, Statement
from lineabase.reports._statement.reading import Month
from lineabase.workspace import marts
from lineabase.workspace.closed import Version
from lineabase.workspace.errors import LineabaseError, UsageError
from lineabase.workspace.sql import identifier


class StatementBook:
    """`relations` gives what to select from for each mart, such as an agent's rows; by default, the marts whole.

    `closed` is the version that `con` reads, if it is one. With `only`, it reads just that customer or contract.
    """

    def __init__(
        self,
        con: duckdb.DuckDBPyConnection,
        month: date,
        relations: Mapping[str, str] | None = None,
        is_simulated: bool = False,
        closed: Version | None = None,
        only: str | None = None,
    ) -> None:
        relations = relations or {mart: identifier(mart) for (mart,) in con.execute("show tables").fetchall()}
        (publication,) = marts.rows(con, f"from {relations['dim_publication']}")
        closed_at = closed and date.fromisoformat(closed.manifest["closed_at"][:10])
        edition = Edition(month, publication, closed.label if closed else None, closed_at or None, is_simulated)
        _check(edition, relations, closed)
        self._month, self._only = Month(con, relations, edition), only

    @cached_property
    def _customers(self) -> Customers:
        return Customers(self._month, self._only)

    @cached_property
    def _contracts(self) -> Contracts:
        return Contracts(self._month, self._only)

    def customers(self) -> list[tuple[str, str]]:
        """The agent and the id of each customer with a statement."""
        return list(filter(self._customers.has_business, self._customers.known))

    def contracts(self) -> list[tuple[str, str, str]]:
        """The contract, agent and generator of each statement."""
        return [key for contract_id in self._contracts.known for key in self._contracts.parties(contract_id)]

    def of_customer(self, customer_id: str, agent_id: str | None = None) -> Statement:
        known = self._customers.known
        if (agent_id, customer_id) not in known:
            if not (agents := [agent for agent, customer in known if customer == customer_id]):
                raise self._unknown("customer", customer_id, "dim_customers")
            if agent_id is not None or len(agents) > 1:
                options = " or ".join(f"--agent {agent!r}" for agent in agents)
                cause = "is an id of several agents" if agent_id is None else f"is not one of {agent_id!r}"
                raise UsageError(f"customer {customer_id!r} {cause}; give {options}")
            agent_id = agents[0]
        assert agent_id is not None
        if not self._customers.has_business((agent_id, customer_id)):
            raise UsageError(
                f"customer {customer_id!r} has no premises with {agent_id!r} in {self._month.first:%Y-%m}; "
                "the extract customer_shares says which customer each premises belongs to, and from when"
            )
        return self._customers.statement((agent_id, customer_id))

    def of_contract(self, contract_id: str, agent_id: str | None = None, generator_id: str | None = None) -> Statement:
        month = f"{self._month.first:%Y-%m}"
        if not (contract := self._contracts.known.get(contract_id)):
            raise self._unknown("contract", contract_id, "fct_contracts")
        if contract["status"] != "admitted":
            raise UsageError(f"contract {contract_id!r} is rejected ({contract['reason']}), so it has no statement")
        if not (parties := self._contracts.parties(contract_id)):
            raise UsageError(
                f"contract {contract_id!r} has no settled day in {month}: its term is {contract['start_date']} to "
                f"{contract['end_date']}, and the marts end on {self._month.edition.publication['through']}"
            )
        asked = [key for key in parties if agent_id in (None, key[1]) and generator_id in (None, key[2])]
        if len(asked) != 1:
            options = " or ".join(
                f"--agent {agent!r} --generator {generator!r}" for _, agent, generator in asked or parties
            )
            cause = f"was assigned within {month}" if asked else f"has no such party in {month}"
            raise UsageError(
                f"contract {contract_id!r} {cause}, and a statement is between one agent and one generator; "
                f"give {options}"
            )
        return self._contracts.statement(asked[0])

    def _unknown(self, kind: str, asked: str, mart: str) -> UsageError:
        ids = {row[f"{kind}_id"].casefold(): row[f"{kind}_id"] for row in self._month.rows(mart)}
        if near := get_close_matches(asked.casefold(), ids):
            remedy = "the nearest are " + ", ".join(repr(ids[each]) for each in near)
        else:
            remedy = f"the mart {mart} lists them" if ids else f"none is loaded: see the extract {_EXTRACTS[kind]}"
        return UsageError(f"no {kind} has the id {asked!r}; {remedy}")


_EXTRACTS = {"customer": "customer_shares", "contract": "contracts"}


def _check(edition: Edition, relations: Mapping[str, str], closed: Version | None) -> None:
    month, first_day, through = edition.month, edition.publication["first_day"], edition.publication["through"]
    if closed and closed.manifest["month"] != month.isoformat():
        raise UsageError(f"{closed.label} is not a version of {month:%Y-%m}; name one that is, or leave out --closed")
    if "fct_contract_lines" not in relations:
        raise LineabaseError(
            f"{closed.label} was closed by a release with no statements; call `lineabase run`, and close a new version"
            if closed
            else "the marts were published by a release with no statements; call `lineabase run` again"
        )
    if month > through or (first_day and edition.month_end < first_day):
        raise UsageError(f"no day of {month:%Y-%m} is settled: the marts cover {first_day or 'the days'} to {through}")

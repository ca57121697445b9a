"""The figures whose changes are recorded, and where each is published."""

from collections.abc import Mapping
from dataclasses import dataclass, field


@dataclass(frozen=True)
class Watched:
    """A mart. `id`, `detail`, `date` and `agent` are SQL, and together tell its rows apart."""

    mart: str
    subject: str
    id: str
    # Figures that are unknown on a day with no row, and amounts, of which a day with no row has none.
    figures: Mapping[str, str] = field(default_factory=dict)
    amounts: Mapping[str, str] = field(default_factory=dict)
    detail: str = "''"
    date: str = "date"
    # With none, the register says whose the figure was that day.
    agent: str = "''"
    where: str = "true"

    @property
    def columns(self) -> dict[str, str]:
        return {**self.figures, **self.amounts}

    def rows(self, relation: str) -> str:
        columns = ", ".join(f"{sql} as {name}" for name, sql in self.columns.items())
        return f"""
            select {self.id} as id, {self.detail} as detail, {self.date} as date,
                coalesce({self.agent}, '') as agent_id, {columns}
            from {relation} where {self.where}
        """

    def no_rows(self) -> str:
        """In place of a mart of amounts that an earlier release did not publish."""
        amounts = ", ".join(f"0.00 as {name}" for name in self.amounts)
        return f"select '' as id, '' as detail, current_date as date, '' as agent_id, {amounts} where false"


HOURS = {f"hour_{hour:02d}": f"kwh_{hour:02d}" for hour in range(1, 25)}
READINGS = Watched("fct_readings", "frontier", "frontier_id", {"energy_kwh": "kwh", "energy_source": "source", **HOURS})
VERDICT = "status || coalesce(': ' || reason, '')"

# fmt: off
WATCHED = (
    READINGS,
    Watched("fct_baseline_days", "ddv_frontier", "ddv_frontier_id", {"lbc_kwh": "lbc_kwh", "sanction": "sanction"}),
    Watched("fct_tests", "ddv_frontier", "ddv_frontier_id", detail="kind || ' test'",
            figures={"test_result": "result", "test_verified_kwh": "verified_kwh"}),
    Watched("fct_contracts", "contract", "contract_id", {"contract_status": VERDICT},
            date="registered_on", agent="agent_id"),
    Watched("fct_ddv_frontier_days", "ddv_frontier", "ddv_frontier_id", detail="contract_id",
            amounts={"frontier_ddvv_kwh": "ddvv_kwh"}),
    Watched("fct_ddv_contract_days", "contract", "contract_id", agent="agent_id",
            figures={"programme_status": VERDICT, "generator": "generator_id"},
            amounts={"ddvv_kwh": "ddvv_kwh", "ddvv_stn_kwh": "ddvv_stn_kwh"}),
    # An offer's pay is taken from the offer, not from its frontiers' shares.
    Watched("fct_savings", "ddv_frontier", "ddv_frontier_id",
            detail="programme || ' ' || coalesce(reference, '')", agent="agent_id",
            where="not starts_with(programme, 'rd_stage_')",
            amounts={"payment_cop": "value_cop",
                     "earlier_saved_kwh": "case programme when 'ddv' then 0 else saved_kwh end"}),
    # What is verified is the saving's `payment_cop`.
    Watched("fct_contract_payments", "ddv_frontier", "ddv_frontier_id",
            detail="contract_id || ' ' || concept", agent="agent_id", where="concept != 'verified'",
            amounts={"availability_cop": "if(concept = 'availability', amount_cop, 0)",
                     "shortfall_cop": "if(concept = 'shortfall', -amount_cop, 0)"}),
    Watched("fct_contract_lines", "contract", "contract_id", detail="concept", agent="generator_id",
            where="concept != 'verified'", amounts={"generator_charge_cop": "amount_cop"}),
    Watched("fct_customer_days", "customer", "customer_id", agent="agent_id",
            detail="concat_ws(' ', ddv_frontier_id, programme, reference, concept)",
            amounts={"customer_cop": "customer_cop"}),
    Watched("fct_rd_offers", "offer", "offer_id", {"offer_status": VERDICT},
            detail="'stage ' || stage", agent="agent_id",
            amounts={"rd_verified_kwh": "verified_kwh", "payment_cop": "payment_cop",
                     "deviation_cop": "deviation_cop"}),
    Watched("fct_rd_cost_shares", "agent", "agent_id", agent="agent_id", amounts={"cost_share_cop": "cost_cop"}),
    Watched("fct_deduction_days", "plant", "plant_id", detail="ddv_frontier_id", agent="generator_id",
            amounts={"deduction_cop": "deduction_cop"}),
    Watched("fct_firm_energy_hours", "plant", "plant_id", {"ohef_kwh": "ohef_kwh"},
            detail="printf('hour %02d', hour)", agent="generator_id"),
)
# fmt: on

-- DDV art. 9 leaves the prices to the parties.
with latest as (
    {{ latest_rows("contract_terms", "contract_id") }}
)

select
    contract_id,
    availability_price_cop_kwh,
    availability_price_usd_mwh,
    shortfall_price_cop_kwh,
    sharing,
    _load_id as load_id,
    _line as line_number
from latest

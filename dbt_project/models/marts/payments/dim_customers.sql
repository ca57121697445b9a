with described as (
    {{ latest_rows("customers", "agent_id, customer_id") }}
),

with_shares as (
    select distinct agent_id, customer_id from {{ ref("dim_customer_periods") }}
)

select
    agent_id,
    customer_id,
    described.name,
    described.tax_id,
    described.contact_email
from described
full join with_shares using (agent_id, customer_id)

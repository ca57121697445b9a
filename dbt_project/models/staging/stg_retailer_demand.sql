-- A version of the ASIC's covers the whole market's day, so a retailer that it leaves out had no demand.
with filed as (
    {{ versioned_rows("retailer_demand") }}
),

ruling as (
    select * from filed
    where date <= {{ through() }}
    qualify not {{ is_outranked("date") }}
),

latest as (
    select * from ruling
    qualify row_number() over (partition by agent_id, date order by _load_id desc, _line desc) = 1
),

pulled as (
    select load_id from {{ ref("dim_files") }}
    where regexp_extract(file, '^retailer_demand/[0-9]{8}-[0-9]{6}_xm_retailer_demand_', 0) != ''
)

-- `pull` takes an agent out of a day, such as a generator that an earlier release took for a retailer, by giving it 0.
select latest.* from latest
anti join pulled on latest._load_id = pulled.load_id and latest.kwh = 0

-- Rows that name something not loaded yet. They wait, and count from the run that loads it.
with offers as (
    select 1 as stage, offer_id, cast(null as date) as date from {{ source("raw", "rd_weekly_offers") }}
    union all
    select 2 as stage, offer_id, date from {{ source("raw", "rd_daily_offers") }}
),

-- A frontier that no premises lists yet has its event days under its own id, for the backtest.
sites as (
    select ddv_frontier_id from {{ source("raw", "ddv_frontiers") }}
    union all
    select frontiers.frontier_id as ddv_frontier_id from {{ source("raw", "frontiers") }} as frontiers
    anti join {{ source("raw", "ddv_frontiers") }} as premises on frontiers.frontier_id = premises.frontier_id
),

unmatched as (
    {{ waiting_for("frontier_id", source("raw", "frontiers"), [
        "frontier_changes", "registered_curves", "curve_overrides", "meter_faults", "confirmations", "plant_schedules",
        "ddv_frontiers", "capabilities"
    ]) }}
    union all
    {{ waiting_for("ddv_frontier_id", source("raw", "ddv_frontiers"), [
        "ddv_frontier_changes", "declared_baselines", "baseline_requests", "contract_backings",
        "official_baselines", "official_tests", "official_ddvv", "customer_shares"
    ]) }}
    union all
    {{ waiting_for("ddv_frontier_id", "sites", ["event_days"]) }}
    union all
    {{ waiting_for("contract_id", source("raw", "contracts"), [
        "contract_curves", "activations", "contract_assignments", "contract_backings", "official_ddvv", "contract_terms"
    ]) }}
    union all
    {{ waiting_for("agent_id", ref("dim_agents"), ["customer_shares"]) }}
    union all
    select filed._load_id, filed._line, 'offer_id', filed.offer_id
    from {{ source("raw", "rd_rejections") }} as filed
    anti join offers on filed.offer_id = offers.offer_id and offers.stage = coalesce(filed.stage, offers.stage)
    union all
    select filed._load_id, filed._line, 'offer_id', filed.offer_id
    from {{ source("raw", "rd_dispatch") }} as filed
    anti join offers on filed.offer_id = offers.offer_id and filed.date = offers.date
    union all
    {{ waiting_for("offer_id", "offers", ["official_rd"]) }}
    union all
    select
        official.load_id, official.line_number, 'test',
        concat_ws(' ', official.ddv_frontier_id, cast(official.date as string), official.kind)
    from {{ ref("stg_official_tests") }} as official
    semi join {{ source("raw", "ddv_frontiers") }} as premises on official.ddv_frontier_id = premises.ddv_frontier_id
    anti join {{ ref("fct_tests") }} as tests
        on official.ddv_frontier_id = tests.ddv_frontier_id and official.date = tests.date and official.kind = tests.kind
        and {{ is_held("tests.result") }}
),

known as (
    select 'frontier_id' as column_name, frontier_id as id from {{ source("raw", "frontiers") }}
    union all
    select 'ddv_frontier_id', ddv_frontier_id from {{ source("raw", "ddv_frontiers") }}
    union all
    select 'contract_id', contract_id from {{ source("raw", "contracts") }}
    union all
    select 'offer_id', offer_id from offers
    union all
    select 'agent_id', agent_id from {{ ref("dim_agents") }}
)

-- One line of a wide file can hold many rows.
select
    files.file,
    unmatched._line as line_number,
    files.kind,
    unmatched.column_name,
    unmatched.id,
    files.load_id,
    min(known.id) as similar_id
from unmatched
inner join {{ ref("dim_files") }} as files on unmatched._load_id = files.load_id
left join known
    on unmatched.column_name = known.column_name and lower(unmatched.id) = lower(known.id) and unmatched.id != known.id
-- The official total of a contract names no frontier.
where unmatched.id is not null
group by files.file, unmatched._line, files.kind, unmatched.column_name, unmatched.id, files.load_id

-- RD art. 5, 6, 11 and 12: every version of the offers of both stages, in one shape.
select
    1 as stage,
    offer_id,
    agent_id,
    week_start as start_date,
    submitted_at,
    {{ hours_before("week_start", param("rd_weekly_notice_hours", "week_start")) }} as closes_at,
    price_cop_mwh,
    ddv_frontier_ids,
    'daily' as verification,
    least(
        nullif(mwh_mon, 0), nullif(mwh_tue, 0), nullif(mwh_wed, 0), nullif(mwh_thu, 0), nullif(mwh_fri, 0),
        nullif(mwh_sat, 0), nullif(mwh_sun, 0)
    ) as smallest_mwh,
    _load_id as load_id,
    _line as line_number
from {{ ref("stg_rd_weekly_offers") }}
union all
select
    2 as stage,
    offer_id,
    agent_id,
    date as start_date,
    submitted_at,
    {{ hours_before("date", param("rd_daily_notice_hours", "date")) }} as closes_at,
    price_cop_mwh,
    ddv_frontier_ids,
    verification,
    least({{ each_hour("nullif(mwh_HH, 0)") }}) as smallest_mwh,
    _load_id as load_id,
    _line as line_number
from {{ ref("stg_rd_daily_offers") }}

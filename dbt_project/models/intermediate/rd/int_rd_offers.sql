-- RD art. 5, 6, 11 and 12: the offers of both stages in one shape.
{% set week = "mwh_mon, mwh_tue, mwh_wed, mwh_thu, mwh_fri, mwh_sat, mwh_sun".split(", ") %}

select
    1 as stage,
    offer_id,
    agent_id,
    week_start as start_date,
    week_start + 6 as end_date,
    submitted_at,
    {{ add_hours("week_start", "-" ~ param("rd_weekly_notice_hours", "week_start")) }} as closes_at,
    price_cop_mwh,
    ddv_frontier_ids,
    'daily' as verification,
    least(
        {% for day in week %}
            nullif({{ day }}, 0){{ "," if not loop.last }}
        {% endfor %}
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
    date as end_date,
    submitted_at,
    {{ add_hours("date", "-" ~ param("rd_daily_notice_hours", "date")) }} as closes_at,
    price_cop_mwh,
    ddv_frontier_ids,
    verification,
    least({{ each_hour("nullif(mwh_HH, 0)") }}) as smallest_mwh,
    _load_id as load_id,
    _line as line_number
from {{ ref("stg_rd_daily_offers") }}

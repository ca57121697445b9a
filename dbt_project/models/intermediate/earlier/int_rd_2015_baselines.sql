-- Study, 3.1.2: the baseline is the type's mean, hour by hour. Its error is that of every day against its own type's mean.
{{ config(tags=["needs_rd_2015_offers"]) }}

with called as (
    select distinct offered.ddv_frontier_id, offered.date as calculated_on, {{ day_code("days") }} as own_code
    from {{ ref("int_rd_2015_offered_hours") }} as offered
    inner join {{ ref("dim_days") }} as days on offered.date = days.date
    where offered.is_critical
),

history as (
    select
        *,
        {{ wh("measured_kwh") }} as measured_wh,
        sum({{ wh("measured_kwh") }}) over alike as type_wh,
        count(*) over alike as type_days
    from {{ ref("fct_earlier_history") }}
    inner join called using (ddv_frontier_id, calculated_on)
    where treatment = 'kept'
    window alike as (partition by ddv_frontier_id, calculated_on, day_code)
),

errors as (
    select
        ddv_frontier_id, calculated_on,
        count(*) as history_days,
        sum({{ absolute_error("type_wh", "type_days * measured_wh") }}) as errors
    from history
    group by ddv_frontier_id, calculated_on
),

members as (
    {{ remaining_members("(select * from history where day_code = own_code)") }}
),

totals as (
    select ddv_frontier_id, calculated_on, count(distinct date) as type_days, {% call for_each_hour() %}
        {{ wh("sum(kwh_HH)") }} as wh_HH
    {% endcall %}
    from members
    inner join {{ ref("fct_readings") }} using (frontier_id, date)
    group by ddv_frontier_id, calculated_on
)

select
    ddv_frontier_id,
    calculated_on as date,
    own_code as day_code,
    cast(coalesce(history_days, 0) as int) as history_days,
    cast(coalesce(type_days, 0) as int) as type_days,
    {{ mean_error("errors", "history_days") }} as error,
    {{ earlier_baseline_status("history_days", "errors", "(type_days is not null)", "calculated_on") }} as status,
    {% call for_each_hour() %}
        {{ kwh(divide_rounded("wh_HH", "type_days")) }} as lbc_kwh_HH
    {% endcall %}
from called
left join errors using (ddv_frontier_id, calculated_on)
left join totals using (ddv_frontier_id, calculated_on)

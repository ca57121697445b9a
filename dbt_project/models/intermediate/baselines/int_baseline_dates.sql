-- DDV art. 8.3 and RD art. 19c. Each calculation restarts the clock, so the dates are found one after another.
with recursive first_offers as (
    select ddv_frontier_id, min(start_date) as start_date
    from {{ ref("int_rd_offer_frontiers") }}
    group by ddv_frontier_id
),

premises as (
    select
        premises.ddv_frontier_id,
        premises.registered_on,
        least(premises.rd_from, first_offers.start_date) as ages_from
    from {{ ref("int_premises") }} as premises
    left join first_offers on premises.ddv_frontier_id = first_offers.ddv_frontier_id
),

-- Each date with the one before it, so that "the first after a day" is a join.
{% for name, model, day in [("requests", "stg_baseline_requests", "date"), ("filings", "stg_contracts", "registered_on")] %}
    {{ name }} as (
        select
            ddv_frontier_id,
            date,
            coalesce(lag(date) over (partition by ddv_frontier_id order by date), date '1900-01-01') as previous_date
        from (select distinct ddv_frontier_id, {{ day }} as date from {{ ref(model) }}) as dates
    ),
{% endfor %}

{% set fresh_until = "(calculations.calculated_on + " ~ param("baseline_max_age_days", "calculations.calculated_on") ~ ")" %}
{% set aged_on = "case when calculations.ages_from is not null then greatest(" ~ fresh_until ~ " + 1, calculations.ages_from) end" %}
{% set next_date = "least(requests.date, filings.date, " ~ aged_on ~ ")" %}
calculations (ddv_frontier_id, ages_from, calculated_on, cause) as (
    select ddv_frontier_id, ages_from, registered_on, cast('registration' as string) from premises
    union all
    select
        calculations.ddv_frontier_id,
        calculations.ages_from,
        {{ next_date }},
        case {{ next_date }} when requests.date then 'request' when filings.date then 'contract' else 'age' end
    from calculations
    left join requests
        on calculations.ddv_frontier_id = requests.ddv_frontier_id
        and calculations.calculated_on >= requests.previous_date and calculations.calculated_on < requests.date
    left join filings
        on calculations.ddv_frontier_id = filings.ddv_frontier_id
        and {{ fresh_until }} >= filings.previous_date and {{ fresh_until }} < filings.date
    where {{ next_date }} <= {{ through() }}
)

select
    ddv_frontier_id,
    calculated_on,
    cause,
    lead(calculated_on) over (partition by ddv_frontier_id order by calculated_on) - 1 as valid_until
from calculations

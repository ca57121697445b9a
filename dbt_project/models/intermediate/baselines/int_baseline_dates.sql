-- DDV art. 8.3, 8.4 and RD art. 19c. Each calculation restarts the clock, so the dates are found one after another.
with recursive calculations (ddv_frontier_id, calculated_on, cause) as (
    select ddv_frontier_id, registered_on, cast('registration' as string) from {{ ref("int_premises") }}
    union all
    select
        ddv_frontier_id,
        least(on_members, on_official, on_request, on_contract, on_age),
        case least(on_members, on_official, on_request, on_contract, on_age)
            when on_members then 'members'
            when on_official then 'official'
            when on_request then 'request'
            when on_contract then 'contract'
            else 'age'
        end
    from (
        select
            calculations.ddv_frontier_id,
            losses.first_day as on_members,
            officials.first_day as on_official,
            requests.first_day as on_request,
            filings.first_day as on_contract,
            case
                when ages.first_day <= {{ horizon() }} and calculations.calculated_on + ages.max_age < {{ horizon() }}
                    then greatest(ages.first_day, calculations.calculated_on + ages.max_age + 1)
            end as on_age
        from calculations
        left join {{ ref("int_baseline_occasions") }} as losses on {{ is_next_occasion("losses", "members") }}
        left join {{ ref("int_baseline_occasions") }} as officials on {{ is_next_occasion("officials", "official") }}
        left join {{ ref("int_baseline_occasions") }} as requests on {{ is_next_occasion("requests", "request") }}
        left join {{ ref("int_baseline_occasions") }} as filings on {{ is_next_occasion("filings", "contract") }}
        left join {{ ref("int_baseline_occasions") }} as ages on {{ is_next_occasion("ages", "age") }}
    ) as next_occasions
    where least(on_members, on_official, on_request, on_contract, on_age) is not null
)

select
    ddv_frontier_id,
    calculated_on,
    cause,
    lead(calculated_on) over (partition by ddv_frontier_id order by calculated_on) - 1 as valid_until
from calculations
union all
-- With no calculation ahead, the one that a filing would start. It is in force on no day.
select ddv_frontier_id, first_day, 'next_filing', first_day - 1
from (
    select
        ddv_frontier_id,
        greatest(max(calculated_on) + {{ param("baseline_max_age_days", through() ~ " + 1") }}, {{ through() }}) + 1 as first_day
    from calculations
    group by ddv_frontier_id
    having max(calculated_on) <= {{ through() }}
) as next_filings

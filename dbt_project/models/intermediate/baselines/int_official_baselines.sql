-- DDV Anexo 2, 1: the LBC that pays is the one that the ASIC has registered. It holds until the next, or until the
-- premises loses a member, since a lost meter is no reduction (art. 8.4).
with from_registration as (
    select
        official.*,
        greatest(official.date, premises.registered_on) as valid_from
    from {{ ref("stg_official_baselines") }} as official
    inner join {{ ref("int_premises") }} as premises on official.ddv_frontier_id = premises.ddv_frontier_id
),

sequenced as (
    select *, lead(valid_from) over (partition by ddv_frontier_id, day_type order by date) as next_from from from_registration
),

-- Of several rows that count from the day of registration, the latest.
latest_of_day as (
    select * from sequenced
    where next_from is distinct from valid_from
),

next_losses as (
    select official.ddv_frontier_id, official.valid_from, min(members.valid_to) as last_day_whole
    from latest_of_day as official
    inner join {{ in_outlook(ref("int_member_periods")) }} as members
        on official.ddv_frontier_id = members.ddv_frontier_id and official.valid_from <= members.valid_to
    where members.valid_to < {{ forever() }}
    group by official.ddv_frontier_id, official.valid_from
)

select
    ddv_frontier_id,
    valid_from as date,
    day_type,
    least(official.next_from - 1, next_losses.last_day_whole) as valid_until,
    official.lbc_kwh,
    official.rrmse,
    official.date as stated_date,
    official.version,
    official.file,
    official.line_number,
    official.load_id
from latest_of_day as official
left join next_losses using (ddv_frontier_id, valid_from)

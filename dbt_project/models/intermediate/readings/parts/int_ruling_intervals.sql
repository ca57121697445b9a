-- Of the values sent for one interval the latest rules, but a part that is late or unusable corrects nothing.
{{ config(materialized="ephemeral") }}

with intervals as (
    {{ part_values("parts.minutes > 0 and not parts.is_length_in_doubt") }}
)

select * from intervals
where minute % minutes = 0
qualify row_number() over (partition by frontier_id, date, meter, minutes, minute order by standing asc, position desc) = 1

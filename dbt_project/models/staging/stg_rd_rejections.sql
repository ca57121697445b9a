-- With no stage, a rejection means the offer of that id loaded last by its own run, or else the first to come.
with offers as (
    select 1 as stage, offer_id, _load_id from {{ source("raw", "rd_weekly_offers") }}
    union all
    select 2 as stage, offer_id, _load_id from {{ source("raw", "rd_daily_offers") }}
)

select rejections.offer_id, offers.stage
from {{ source("raw", "rd_rejections") }} as rejections
inner join {{ ref("dim_files") }} as own_file on rejections._load_id = own_file.load_id
inner join offers on rejections.offer_id = offers.offer_id and offers.stage = coalesce(rejections.stage, offers.stage)
inner join {{ ref("dim_files") }} as offer_file on offers._load_id = offer_file.load_id
qualify row_number() over (
    partition by rejections._load_id, rejections._line
    order by case when offer_file.run_number <= own_file.run_number then -offers._load_id else offers._load_id end
) = 1

-- RD art. 10, 16 and 26. A filed period with the start of one of the resolution's own replaces it.
with filed as (
    {{ latest_rows("rd_periods", "stage, start_date") }}
)

select
    stage,
    start_date,
    end_date
from filed
union all
select
    stages.stage,
    stages.start_date,
    stages.end_date
from {{ ref("rd_stages") }} as stages
anti join filed on stages.stage = filed.stage and stages.start_date = filed.start_date

select
    is_outlook,
    stage,
    offer_id,
    {{ each_word("ddv_frontier_ids") }} as ddv_frontier_id
from {{ ref("int_rd_offers") }}

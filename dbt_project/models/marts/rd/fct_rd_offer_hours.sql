-- RD art. 13.
select * from {{ ref("int_rd_offer_hours") }}
where date <= {{ through() }}

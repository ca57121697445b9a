-- Every version of each offer: which one binds depends on their validity.
select * from {{ source("raw", "rd_daily_offers") }}

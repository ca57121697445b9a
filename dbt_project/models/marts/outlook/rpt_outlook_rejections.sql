select * from {{ ref("fct_rejection_reasons") }}
where is_ahead

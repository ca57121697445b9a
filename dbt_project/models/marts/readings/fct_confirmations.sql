select * from {{ ref("stg_confirmations") }}

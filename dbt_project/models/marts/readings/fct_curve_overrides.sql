{{ config(tags=["readings"]) }}

select * from {{ ref("stg_curve_overrides") }}
where month <= {{ through() }}

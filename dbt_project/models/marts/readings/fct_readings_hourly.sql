{{ config(materialized="view") }}

{{ by_hour(published_ref("fct_readings"), "frontier_id, date, source, reason, estimate_origin, hours_out_of_range", ["kwh"]) }}

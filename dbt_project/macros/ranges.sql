{# Curve procedure 5.1, after `from`: `reports`, each with its day's range in `curves`, or nulls where it has none.

   The two large models are joined on the curve's whole key. The small tables are left joined, so DuckDB cannot put
   them last and match each report with every month's curves first. #}
{% macro reports_and_ranges() -%}
    {{ published_ref("fct_reports") }} as reports
    left join {{ published_ref("dim_days") }} as days on reports.date = days.date
    left join {{ published_ref("dim_frontier_periods") }} as periods
        on reports.frontier_id = periods.frontier_id and reports.date between periods.valid_from and periods.valid_to
    left join {{ published_ref("fct_monthly_curves") }} as curves
        on reports.frontier_id = curves.frontier_id and {{ month_of("reports.date") }} = curves.month
        and case when {{ has_history_curve("periods.kind") }} then days.curve_day_type end = curves.curve_day_type
{%- endmacro %}

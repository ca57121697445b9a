{# A bulk model computes the stale rows of one batch. The bounds below cover everything, so that the model also runs
   as it stands; `monthly_parquet` swaps them for each batch's own. #}

{% macro batch_first_day() %}date '1900-01-01'{% endmacro %}
{% macro batch_last_day() %}date '2998-12-31'{% endmacro %}
{% macro batch_positions(first=0, last=2000000000) %}position between {{ first }} and {{ last }}{% endmacro %}

{# The batch's frontiers, each with its first stale day. #}
{% macro batch_scope(key) -%}
    select id as {{ key }}, from_date from {{ ref("int_rebuild_scope") }}
    where key_name = '{{ key }}' and {{ batch_positions() }}
{%- endmacro %}

{% macro in_batch(day) %}{{ day }} between {{ batch_first_day() }} and {{ batch_last_day() }}{% endmacro %}

{# Bounds on the slice's ids, for a model that reads far more than it writes: files are sorted by id. #}
{% macro in_slice(id) %}{{ id }} is not null /* in slice */{% endmacro %}

{# The stale months, grouped so that a batch reads about `batch_rows` rows. A month too large for one batch is cut
   into slices of frontiers. #}
{% macro plan_batches(key, date_column, rows_read, batch_rows) %}
    {% set stale_months = run_query(
        "select cast(days.month as string), cast(last_day(days.month) as string), count(*), max(scope.position),"
        ~ " cast(greatest(min(scope.from_date), days.month) as string), "
        ~ days_between(first_day(), "last_day(days.month)") ~ " + 1"
        ~ " from int_rebuild_scope as scope inner join dim_days as days"
        ~ " on scope.from_date <= " ~ ("days.month" if date_column == "month" else "last_day(days.month)")
        ~ " where scope.key_name = '" ~ key ~ "' and days.date = days.month"
        ~ " and days.month between " ~ month_of(first_day()) ~ " and " ~ through()
        ~ " group by days.month order by 1"
    ) %}
    {% set batches = [] %}
    {% for month, last_day, frontiers, last_position, first_stale_day, days_so_far in stale_months %}
        {% set size = frontiers | int * [rows_read, days_so_far | int] | min %}
        {% if batches and batches[-1].size + size <= batch_rows %}
            {% do batches[-1].months.append(month) %}
            {% do batches[-1].update(size=batches[-1].size + size, last_day=last_day, last_position=last_position | int) %}
        {% else %}
            {% do batches.append({
                "months": [month], "size": size, "last_position": last_position | int, "last_day": last_day,
                "first_day": month if date_column == "month" else first_stale_day
            }) %}
        {% endif %}
    {% endfor %}
    {{ return(batches) }}
{% endmacro %}

{% macro batch_sql(sql, key, batch, first_position, last_position) %}
    {% if target.type == "duckdb" and "/* in slice */" in sql %}
        {% set first_id, last_id = run_query(
            "select 'x' || coalesce(hex(min(id)), ''), 'x' || coalesce(hex(max(id)), '') from int_rebuild_scope"
            ~ " where key_name = '" ~ key ~ "' and " ~ batch_positions(first_position, last_position)
        )[0] %}
        {# An id is the user's text, so it enters the SQL in hexadecimal. #}
        {% set sql = sql | replace(
            "is not null /* in slice */",
            "between decode(unhex('" ~ first_id[1:] ~ "')) and decode(unhex('" ~ last_id[1:] ~ "'))"
        ) %}
    {% endif %}
    {{ return(
        sql | replace(batch_first_day(), "date '" ~ batch.first_day ~ "'")
            | replace(batch_last_day(), "date '" ~ batch.last_day ~ "'")
            | replace(batch_positions(), batch_positions(first_position, last_position))
    ) }}
{% endmacro %}

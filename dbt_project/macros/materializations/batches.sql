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

{# The stale months in batches, each with the number of slices of frontiers that keeps a query's input near
   `batch_rows`. Months that read the same history go together, a year or so at a time. #}
{% macro plan_batches(key, date_column, history_days, batch_rows) %}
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
        {% set months = (batches[-1].months if batches else []) + [month] %}
        {# Frontiers only join as the months go on, so the last month has them all. #}
        {% set rows = frontiers | int * [history_days + 31 * months | length, days_so_far | int] | min %}
        {% if not batches or (months | length > 13 if history_days else rows > batch_rows) %}
            {% set months = [month] %}
            {% set rows = frontiers | int * [history_days + 31, days_so_far | int] | min %}
            {% do batches.append({"first_day": month if date_column == "month" else first_stale_day}) %}
        {% endif %}
        {% do batches[-1].update(
            months=months, last_day=last_day, last_position=last_position | int, slices=rows // (batch_rows + 1) + 1
        ) %}
    {% endfor %}
    {{ return(batches) }}
{% endmacro %}

{# One query for a batch's rows. Several months or slices go through a scratch table. #}
{% macro compute_batch(sql, key, batch) %}
    {% set width = batch.last_position // batch.slices + 1 %}
    {% if batch.slices == 1 and batch.months | length == 1 %}
        {{ return(slice_sql(sql, key, batch, 0, width - 1)) }}
    {% endif %}
    {% for slice in range(batch.slices) %}
        {% set query = slice_sql(sql, key, batch, slice * width, (slice + 1) * width - 1) %}
        {% if loop.first %}
            {{ replace_scratch(scratch_name(), query) }}
        {% else %}
            {% call statement("slice") %}insert into {{ scratch_name() }} {{ query }}{% endcall %}
        {% endif %}
    {% endfor %}
    {{ return("select * from " ~ scratch_name()) }}
{% endmacro %}

{% macro scratch_name() %}batch_{{ this.identifier }}{% endmacro %}

{% macro slice_sql(sql, key, batch, first_position, last_position) %}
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

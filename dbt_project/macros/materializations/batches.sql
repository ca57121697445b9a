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

{# The periods with a stale day. A period is a month, or if `is_split` its days 1-10, 11-20 or from 21 on. #}
{% macro stale_periods(key, date_column, is_split) %}
    {% set last_day = "case when " ~ is_split ~ " and day(days.date) < 21 then days.date + 9 else last_day(days.date) end" %}
    {% set found = run_query(
        "select cast(days.date as string) as first_day, cast(max(" ~ last_day ~ ") as string) as last_day,"
        ~ " cast(greatest(min(scope.from_date), days.date) as string) as first_stale_day,"
        ~ " count(*) as ids, max(scope.position) as last_position,"
        ~ " max(" ~ days_between(first_day(), last_day) ~ ") + 1 as days_so_far"
        ~ " from int_rebuild_scope as scope inner join dim_days as days"
        ~ " on scope.from_date <= " ~ ("days.date" if date_column == "month" else last_day)
        ~ " where scope.key_name = '" ~ key ~ "' and day(days.date) in " ~ ("(1, 11, 21)" if is_split else "(1)")
        ~ " and days.date between " ~ month_of(first_day()) ~ " and " ~ through() ~ " and " ~ last_day ~ " >= " ~ first_day()
        ~ " group by days.date order by 1"
    ) %}
    {% set periods = [] %}
    {% for row in found %}{% do periods.append(dict(zip(found.column_names, row))) %}{% endfor %}
    {{ return(periods) }}
{% endmacro %}

{# The periods in batches, each with the number of slices of frontiers that keeps a query's input near `batch_rows`.
   Curves share their history and have only 8 rows a month, so their batches span more days. #}
{% macro plan_batches(periods, history_days, batch_rows) %}
    {% set batches, span = [], 7 if history_days else 1 %}
    {% for period in periods %}
        {# Ids only join as time goes on, so a batch's last period has them all. #}
        {% set ids, days_so_far = period.ids | int, period.days_so_far | int %}
        {% set days = period.last_day[8:] | int - period.first_stale_day[8:] | int + 1 %}
        {% if not batches or ids * (batches[-1].days + days) > batch_rows * span %}
            {% do batches.append({"first_day": period.first_stale_day, "days": 0, "periods": []}) %}
        {% endif %}
        {% set batch = batches[-1] %}
        {% do batch.periods.append(period) %}
        {% do batch.update(days=batch.days + days, last_day=period.last_day, last_position=period.last_position | int) %}
        {% do batch.update(slices=ids * [history_days + batch.days, days_so_far] | min // (batch_rows + 1) + 1) %}
    {% endfor %}
    {{ return(batches) }}
{% endmacro %}

{# One query for a batch's rows. Several periods or slices go through a scratch table. #}
{% macro compute_batch(sql, key, batch) %}
    {% set width = batch.last_position // batch.slices + 1 %}
    {% if batch.slices == 1 and batch.periods | length == 1 %}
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

{# A model stored as monthly Parquet computes the stale rows of one batch, whose bounds are session variables.
   `monthly_parquet` sets them. Unset, they cover everything, so that the model also runs as it stands. #}

{% macro batch_variable(name) %}{{ return(adapter.dispatch("batch_variable")(name)) }}{% endmacro %}
{% macro default__batch_variable(name) %}getvariable('batch_{{ name }}'){% endmacro %}
{% macro spark__batch_variable(name) %}session.batch_{{ name }}{% endmacro %}

{% macro batch_first_day() %}coalesce({{ batch_variable("first_day") }}, date '1900-01-01'){% endmacro %}
{% macro batch_last_day() %}coalesce({{ batch_variable("last_day") }}, date '2998-12-31'){% endmacro %}
{% macro in_batch(day) %}{{ day }} between {{ batch_first_day() }} and {{ batch_last_day() }}{% endmacro %}

{# The batch's frontiers, each with its first stale day. #}
{% macro batch_scope(key) -%}
    select id as {{ key }}, from_date from {{ ref("int_rebuild_scope") }}
    where key_name = '{{ key }}'
        and position between coalesce({{ batch_variable("first_position") }}, 0) and coalesce({{ batch_variable("last_position") }}, 2000000000)
{%- endmacro %}

{# Bounds on the slice's ids, for a model that reads far more than it writes: files are sorted by id. #}
{% macro in_slice(id) -%}
    ({{ batch_variable("first_id") }} is null or {{ id }} between {{ batch_variable("first_id") }} and {{ batch_variable("last_id") }})
{%- endmacro %}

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
        {{ enter_slice(key, batch, 0, width - 1) }}
        {{ return(sql) }}
    {% endif %}
    {% call statement("scratch") %}drop table if exists {{ scratch_name() }}{% endcall %}
    {% for slice in range(batch.slices) %}
        {{ enter_slice(key, batch, slice * width, (slice + 1) * width - 1) }}
        {% call statement("slice") %}
            {{ create_scratch(scratch_name(), sql) if loop.first else "insert into " ~ scratch_name() ~ " " ~ sql }}
        {% endcall %}
    {% endfor %}
    {{ return("select * from " ~ scratch_name()) }}
{% endmacro %}

{% macro scratch_name() %}batch_{{ this.identifier }}{% endmacro %}

{% macro enter_slice(key, batch, first_position, last_position) %}
    {% set ids %}
        from int_rebuild_scope where key_name = '{{ key }}' and position between {{ first_position }} and {{ last_position }}
    {% endset %}
    {{ set_batch_variables({
        "first_day": "date '" ~ batch.first_day ~ "'",
        "last_day": "date '" ~ batch.last_day ~ "'",
        "first_position": first_position,
        "last_position": last_position,
        "first_id": "(select min(id) " ~ ids ~ ")",
        "last_id": "(select max(id) " ~ ids ~ ")",
    }) }}
{% endmacro %}

{% macro leave_batches() %}
    {{ set_batch_variables(dict.fromkeys(["first_day", "last_day", "first_position", "last_position", "first_id", "last_id"], "null")) }}
{% endmacro %}

{% macro set_batch_variables(values) %}
    {% set separator = ", " if target.type == "spark" else "; set variable " %}
    {% call statement("variables") %}
        set variable {% for name, value in values.items() %}batch_{{ name }} = {{ value }}{{ separator if not loop.last }}{% endfor %}
    {% endcall %}
{% endmacro %}

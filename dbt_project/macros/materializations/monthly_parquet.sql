{# An incremental model kept as one folder of Parquet a period, behind a view. A stale period is written to a new
   folder: the rows that still hold, and the model's rows for the rest. No file is ever changed, so the published marts
   stay whole whatever happens to this run.

   meta: key (the id column), date_column, history_days (how far before a month the model reads), and may_split
   (whether a large workspace keeps each month as three periods, so that a day rewrites less). #}
{% materialization monthly_parquet, default %}
    {% set name, meta, run = this.identifier, config.get("meta"), run_paths() %}
    {% set key, date_column = meta.key, meta.date_column %}
    {% set folders = run.folders.get(name, {}) %}
    {% set periods = stale_periods(key, date_column, run.splits_months and meta.get("may_split", false)) %}
    {% set batches = plan_batches(periods, meta.get("history_days", 0), run.batch_rows) %}
    {% if not batches and not folders %}
        {# With nothing to compute, an empty period gives the view its columns. #}
        {% set month = env_var("LINEABASE_THROUGH")[:8] ~ "01" %}
        {% set empty = {"first_day": month, "last_day": month} %}
        {% do batches.append(dict(empty, periods=[empty], slices=1, last_position=0)) %}
    {% endif %}

    {% for batch in batches %}
        {% set batch_query = compute_batch(sql, key, batch) %}
        {% for period in batch.periods %}
            {% set period_sql %}
                select * from ({{ batch_query }}) as batch
                where {{ date_column }} between date '{{ period.first_day }}' and date '{{ period.last_day }}'
                {% if period.first_day in folders %}
                union all
                select * from {{ parquet_files([folders[period.first_day]]) }} as earlier
                anti join int_rebuild_scope as scope
                    on scope.key_name = '{{ key }}' and earlier.{{ key }} = scope.id and earlier.{{ date_column }} >= scope.from_date
                {% endif %}
            {% endset %}
            {% do folders.update({period.first_day: name ~ "/" ~ period.first_day ~ "_" ~ run.build_id}) %}
            {% call statement("period") %}
                {{ write_parquet(period_sql, run.bulk ~ "/" ~ folders[period.first_day], key ~ ", " ~ date_column) }}
            {% endcall %}
        {% endfor %}
        {{ drop_scratch(scratch_name()) }}
    {% endfor %}

    {{ replace_view(name, "select * from " ~ parquet_files(folders.values() | list)) }}
    {{ return({"relations": []}) }}
{% endmaterialization %}

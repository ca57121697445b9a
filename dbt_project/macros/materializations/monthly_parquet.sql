{# An incremental model kept as one folder of Parquet a month, behind a view. A stale month is written to a new folder:
   the rows that still hold, and the model's rows for the rest. No file is ever changed, so the published marts stay
   whole whatever happens to this run.

   meta: key (the id column), date_column, history_days (how far before a month the model reads). #}
{% materialization monthly_parquet, default %}
    {% set name = this.identifier %}
    {% set key, date_column = config.get("meta").key, config.get("meta").date_column %}
    {% set run = run_paths() %}
    {% set folders = run.folders.get(name, {}) %}
    {% set batches = plan_batches(key, date_column, config.get("meta").get("history_days", 0), run.batch_rows) %}
    {% if not batches and not folders %}
        {# With nothing to compute, an empty month gives the view its columns. #}
        {% set month = env_var("LINEABASE_THROUGH")[:8] ~ "01" %}
        {% do batches.append({"months": [month], "slices": 1, "last_position": 0, "first_day": month, "last_day": month}) %}
    {% endif %}

    {% for batch in batches %}
        {% set batch_query = compute_batch(sql, key, batch) %}
        {% for month in batch.months %}
            {% set month_sql %}
                select * from ({{ batch_query }}) as batch
                where {{ date_column }} between date '{{ month }}' and last_day(date '{{ month }}')
                {% if month in folders %}
                union all
                select * from {{ parquet_files([folders[month]]) }} as earlier
                anti join int_rebuild_scope as scope
                    on scope.key_name = '{{ key }}' and earlier.{{ key }} = scope.id and earlier.{{ date_column }} >= scope.from_date
                {% endif %}
            {% endset %}
            {% do folders.update({month: name ~ "/" ~ month ~ "_" ~ run.build_id}) %}
            {% call statement("month") %}
                {{ write_parquet(month_sql, run.bulk ~ "/" ~ folders[month], key ~ ", " ~ date_column) }}
            {% endcall %}
        {% endfor %}
        {{ drop_scratch(scratch_name()) }}
    {% endfor %}

    {{ replace_view(name, "select * from " ~ parquet_files(folders.values() | list)) }}
    {{ return({"relations": []}) }}
{% endmaterialization %}

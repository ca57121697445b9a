{# An incremental model kept as one folder of Parquet a period, behind a view. A stale period is written to a new
   folder: the rows that still hold, and the model's rows for the rest. No file is ever changed, so the published marts
   stay whole whatever happens to this run.

   meta: key (the id column), date_column, history_days (how far before a month the model reads), and may_split
   (whether a large workspace keeps each month as three periods, so that a day rewrites less). #}
{% materialization monthly_parquet, default %}
    {% set name, meta, bulk = this.identifier, config.get("meta"), run_fact("bulk") %}
    {% set key, date_column = meta.key, meta.date_column %}
    {{ run_hooks(pre_hooks, inside_transaction=false) }}
    {{ run_hooks(pre_hooks) }}
    {% if config.get("contract").enforced %}{{ get_assert_columns_equivalent(sql) }}{% endif %}

    {% set folders = dict(bulk.folders.get(name, {})) %}
    {% set periods = stale_periods(key, date_column, bulk.splits_months and meta.get("may_split", false)) %}
    {% set batches = plan_batches(periods, meta.get("history_days", 0), bulk.batch_rows) %}
    {% if not batches and not folders %}
        {# With nothing to compute, an empty period gives the view its columns. #}
        {% set month = (run_fact("through") | string)[:8] ~ "01" %}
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
                select * from {{ parquet_files(bulk, [folders[period.first_day]]) }} as earlier
                anti join int_rebuild_scope as scope
                    on scope.key_name = '{{ key }}' and earlier.{{ key }} = scope.id and earlier.{{ date_column }} >= scope.from_date
                {% endif %}
            {% endset %}
            {% do folders.update({period.first_day: bulk.new_folder.format(model=name, period=period.first_day)}) %}
            {% call statement("period") %}
                {{ write_parquet(period_sql, bulk.path ~ "/" ~ folders[period.first_day], key ~ ", " ~ date_column) }}
            {% endcall %}
        {% endfor %}
    {% endfor %}
    {% call statement("scratch") %}drop table if exists {{ scratch_name() }}{% endcall %}
    {{ leave_batches() }}

    {% call statement("main") %}
        create or replace view {{ this }} as select * from {{ parquet_files(bulk, folders.values() | list) }}
    {% endcall %}
    {{ run_hooks(post_hooks) }}
    {% do adapter.commit() %}
    {{ run_hooks(post_hooks, inside_transaction=false) }}
    {{ return({"relations": [this.incorporate(type="view")]}) }}
{% endmaterialization %}

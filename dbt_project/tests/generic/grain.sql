{# One row for each value of `columns`, and each of the `holds` expressions true of every row: a null fails.
   One test a model keeps the audit quick. A failing row names what it broke.

   A bulk model is audited where this run rebuilt it: `rebuilt` is its [id column, date column]. A view over bulk
   data is audited on the last day or month of a few frontiers: `last` is its date column. #}
{% test grain(model, columns, holds=[], nullable=[], rebuilt=none, last=none) %}

with audited as {{ "not materialized" if target.type == "duckdb" }} (
    select model.* from {{ model }} as model
    {%- if rebuilt %}
    inner join {{ ref("int_rebuild_scope") }} as scope
        on scope.key_name = '{{ rebuilt[0] }}' and model.{{ rebuilt[0] }} = scope.id and model.{{ rebuilt[1] }} >= scope.from_date
    where model.{{ rebuilt[1] }} >= (select min(from_date) from {{ ref("int_rebuild_scope") }})
    {%- elif last %}
    where model.{{ last }} = {{ month_of(through()) if last == "month" else through() }}
        and model.frontier_id <= (select max(frontier_id) from (select frontier_id from {{ ref("dim_frontiers") }} order by 1 limit 50) as few)
    {%- endif %}
)

select 'one row for each {{ columns | join(", ") }}' as broken, concat_ws(' ', {% for column in columns %}cast({{ column }} as string){{ ", " if not loop.last }}{% endfor %}) as example
from audited
group by {{ columns | join(", ") }}
having count(*) > 1{% for column in columns if column not in nullable %} or {{ column }} is null{% endfor %}

{% for expression in holds %}
union all
select '{{ expression | replace("'", '"') }}', concat_ws(' ', {% for column in columns %}cast({{ column }} as string){{ ", " if not loop.last }}{% endfor %})
from audited
where not coalesce({{ expression }}, false)
{% endfor %}

{% endtest %}

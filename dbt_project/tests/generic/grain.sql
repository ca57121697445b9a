{# One row for each value of `columns`, and each of the `holds` expressions true of every row: a null fails.
   One test a model keeps the audit quick. A failing row names the first thing that it broke.

   A model stored as monthly Parquet is audited where this run rebuilt it: `rebuilt` is its [id column, date column].
   A view over one is audited on the last day or month, for a few frontiers if any: `last` is its date column. #}
{% test grain(model, columns, holds=[], nullable=[], rebuilt=none, last=none) %}

{%- set key = columns | join(", ") -%}
{%- set example = "concat_ws(' ', cast(" ~ columns | join(" as string), cast(") ~ " as string))" -%}

with audited as {{ never_stored() }} (
    select model.* from {{ model }} as model
    {%- if rebuilt %}
    inner join {{ ref("int_rebuild_scope") }} as scope
        on scope.key_name = '{{ rebuilt[0] }}' and model.{{ rebuilt[0] }} = scope.id and model.{{ rebuilt[1] }} >= scope.from_date
    where model.{{ rebuilt[1] }} >= (select min(from_date) from {{ ref("int_rebuild_scope") }})
    {%- elif last %}
    where model.{{ last }} = {{ month_of(through()) if last == "month" else through() }}
        {%- if "frontier_id" in columns %}
        and model.frontier_id <= {{ text_from("select max(frontier_id) from (select frontier_id from " ~ ref("dim_frontiers") ~ " order by 1 limit 50) as few") }}
        {%- endif %}
    {%- endif %}
)

select 'one row for each {{ key }}' as broken, {{ example }} as example
from audited
group by {{ key }}
having count(*) > 1{% for column in columns if column not in nullable %} or {{ column }} is null{% endfor %}

{% if holds %}
union all
select broken, {{ example }} as example
from (
    select
        {{ key }},
        case
            {%- for expression in holds %}
            when not coalesce({{ expression }}, false) then '{{ expression | replace("'", '"') }}'
            {%- endfor %}
        end as broken
    from audited
) as checked
where broken is not null
{% endif %}

{% endtest %}

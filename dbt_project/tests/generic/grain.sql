{# One row for each value of `columns`, and each of the `holds` expressions true of every row: a null fails.
   One test a model keeps the audit quick. A failing row names what it broke. #}
{% test grain(model, columns, holds=[], nullable=[]) %}

with audited as (
    select * from {{ model }}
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

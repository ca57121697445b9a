{# An extract's rows in force: a later file replaces all earlier rows with the same key.
   `within` names the columns that tell apart the rows of one key. #}
{% macro latest_rows(kind, key, within=none) -%}
    select * from {{ source("raw", kind) }}
    qualify
        row_number() over (partition by {{ key }}{{ ", " ~ within if within }} order by _load_id desc, _line desc) = 1
        {%- if within %}
        and _load_id = max(_load_id) over (partition by {{ key }})
        {%- endif %}
{%- endmacro %}

{# The same for a large, wide extract: only the keys that come more than once are sorted. #}
{% macro latest_rows_of_many(kind, key) -%}
    with repeated as (
        select {{ key }} from {{ source("raw", kind) }}
        group by {{ key }}
        having count(*) > 1
    )

    select * from {{ source("raw", kind) }}
    anti join repeated using ({{ key }})
    union all
    select * from {{ source("raw", kind) }}
    semi join repeated using ({{ key }})
    qualify row_number() over (partition by {{ key }} order by _load_id desc, _line desc) = 1
{%- endmacro %}

{# For an extract that may come in pieces: a column from the latest row that states it, else from the latest that has it. #}
{% macro latest_stated(column, key, stated_as=none) -%}
    first_value({{ column }}) over (
        partition by {{ key }}
        order by
            case when contains(_stated, ',{{ stated_as or column }},') then 0 when {{ stated_as ~ "_01" if stated_as else column }} is not null then 1 else 2 end,
            _load_id desc, _line desc
    ) as {{ column }}
{%- endmacro %}

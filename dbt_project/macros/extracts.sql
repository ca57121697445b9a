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

{# An aggregate, for an extract that may come in pieces: a column from the latest row that states it, else from the
   latest that has it. The rank packs that preference, the load and the line into one integer. #}
{% macro latest_stated(column, stated_as=none) -%}
    {%- set preference = "case when contains(_stated, '," ~ (stated_as or column) ~ ",') then 2"
        ~ " when " ~ (stated_as ~ "_01" if stated_as else column) ~ " is not null then 1 else 0 end" -%}
    {{ value_at_highest(column, preference ~ " * " ~ 10 ** 18 ~ " + _load_id * " ~ 10 ** 10 ~ " + _line") }} as {{ column }}
{%- endmacro %}

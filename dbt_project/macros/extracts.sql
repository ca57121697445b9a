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

{# An extract's rows, each with the ASIC's settlement version of its file, if that has one. #}
{% macro versioned_rows(kind) -%}
    select filed.*, files.asic_version
    from {{ source("raw", kind) }} as filed
    inner join {{ ref("dim_files") }} as files on filed._load_id = files.load_id
{%- endmacro %}

{# Whether a higher version exists for the same `key`. A row with no version competes by when it was loaded. #}
{% macro is_outranked(key, among="true") -%}
    coalesce(asic_version < max(case when {{ among }} then asic_version end) over (partition by {{ key }}), false)
{%- endmacro %}

{# In an extract that may come in pieces, whether a row provides a column. #}
{% macro states(column) %}contains(_stated, ',{{ column }},'){% endmacro %}

{# The rank of a row's claim to a piece: it states it and is not outranked; then the load; then the line. #}
{% macro claim_to(piece, key) -%}
    case when {{ states(piece) }} and not {{ is_outranked(key, states(piece)) }} then {{ 10 ** 18 }} else 0 end
    + _load_id * {{ 10 ** 10 }} + _line
{%- endmacro %}

{# The rows of these extracts whose `key` is not in the relation `known`. #}
{% macro waiting_for(key, known, kinds) -%}
    {%- for kind in kinds %}
    select filed._load_id, filed._line, '{{ key }}' as column_name, filed.{{ key }} as id
    from {{ source("raw", kind) }} as filed
    anti join {{ known }} as known on filed.{{ key }} = known.{{ key }}
    {{ "union all" if not loop.last }}
    {%- endfor %}
{%- endmacro %}

{# The ASIC's own figures. #}

{# The rows in force of an official extract, up to `through`, each with its file and line. Of the rows of one key, the
   higher version rules, then the later file. A row with no `version` has that of its file's name, if there is one. #}
{% macro official_rows(kind, key, figures) -%}
    with versioned as (
        select
            filed.*,
            files.file,
            coalesce({{ version_rank("filed.version") }}, files.asic_version) as asic_version
        from {{ source("raw", kind) }} as filed
        inner join {{ ref("dim_files") }} as files on filed._load_id = files.load_id
        where filed.date <= {{ through() }}
    ),

    highest as (
        select * from versioned
        qualify not {{ is_outranked(key) }}
    )

    select
        {{ key }},
        {{ figures }},
        {{ version_name("asic_version") }} as version,
        file,
        _line as line_number,
        _load_id as load_id
    from highest
    qualify row_number() over (partition by {{ key }} order by _load_id desc, _line desc) = 1
{%- endmacro %}

{# tx1 < tx2 < txr < txf < tx3 < tx4, numbered from 1 as in `dim_files`, and back. #}
{% macro version_rank(name) -%}
    case {{ name }}
        when 'tx1' then 1 when 'tx2' then 2 when 'txr' then 3 when 'txf' then 4
        else try_cast(substr({{ name }}, 3) as int) + 2
    end
{%- endmacro %}
{% macro version_name(rank) -%}
    case {{ rank }}
        when 1 then 'tx1' when 2 then 'tx2' when 3 then 'txr' when 4 then 'txf'
        else 'tx' || cast({{ rank }} - 2 as string)
    end
{%- endmacro %}

{# The ASIC's own figures. #}

{# The rows in force of an official extract, by default up to `through`, each with its file and line. Of one key's, the
   higher version rules, then the later file. A row with no `version` has that of its file's name, if there is one. #}
{% macro official_rows(kind, key, figures, last_day=none) -%}
    with versioned as (
        select
            filed.*,
            files.file,
            coalesce({{ version_rank("filed.version") }}, files.asic_version) as asic_version
        from {{ source("raw", kind) }} as filed
        inner join {{ ref("dim_files") }} as files on filed._load_id = files.load_id
        where filed.date <= {{ last_day or through() }}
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

{# DDV art. 16.7: the ASIC verifies a test, so its result rules one that we grade as passed or failed.
   Adds `result`, `reason` and `is_official` to tests that have `computed_result` and `computed_reason`. #}
{% macro with_ruling_result(tests) -%}
    select
        ours.*,
        coalesce(official.result, ours.computed_result) as result,
        case
            when official.result is null or official.result = ours.computed_result then ours.computed_reason
            when official.result = 'failed' then 'official'
        end as reason,
        official.result is not null as is_official
    from {{ tests }} as ours
    left join {{ ref("stg_official_tests") }} as official
        on ours.ddv_frontier_id = official.ddv_frontier_id and ours.date = official.date and ours.kind = official.kind
        and {{ is_held("ours.computed_result") }} and {{ setting("official_tests_rule") }}
{%- endmacro %}

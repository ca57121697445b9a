{# Parts of a day. #}

{# Whether any loaded file has an interval a line. Without one, a run's SQL leaves out all that joins parts.
   SQL that is kept must serve any file. #}
{% macro has_intervals() %}
    {% if execute and model.resource_type == "unit_test" %}{{ return(false) }}{% endif %}
    {% set readings = source("raw", "readings") %}
    {% if not execute or is_kept_sql() %}{{ return(true) }}{% endif %}
    {{ return(run_query("select 1 from " ~ readings ~ " where is_part is not null limit 1") | length > 0) }}
{% endmacro %}

{# A stored row that holds nothing but a register's reading at the midnight that opens its day. It is no report. #}
{% macro is_lone_midnight(line) -%}
    coalesce({{ line }}.interval_basis = 'register' and {{ line }}.values_off = -24 and {{ line }}.opening_micro is not null, false)
{%- endmacro %}

{# A bit for each hour that a stored row gives whole. A report covers all of them. #}
{% macro hours_given(line) -%}
    case when {{ line }}.is_part then
        {%- for hour in range(1, 25) %}
        case when {{ line }}.micro_{{ "%02d" | format(hour) }} is null then 0 else {{ 2 ** (hour - 1) }} end{{ " +" if not loop.last }}
        {%- endfor %}
    else {{ 2 ** 24 - 1 }} end
{%- endmacro %}

{# Curve procedure 5.2 to 5.4: the order in which reasons apply. Those of a workspace's own suites follow the gate's. #}
{% macro reason_rank(reason) -%}
    case when {{ reason }} is not null then case {{ reason }}
        when 'wrong_separator' then 1 when 'value_count' then 2 when 'non_numeric' then 3 when 'negative_energy' then 4
        when 'sender_estimated' then 6 when 'register_reset' then 7 when 'meter_changed' then 8 when 'late' then 9
        when 'meter_fault' then 10 when 'conflicting_duplicate' then 11 else 5
    end end
{%- endmacro %}

{# An aggregate: the first reason that applies, or null. #}
{% macro first_reason(reason, over="") -%}
    substr(min(lpad(cast({{ reason_rank(reason) }} as string), 2, '0') || {{ reason }}) {{ over }}, 3)
{%- endmacro %}

{# The same of several reasons in one row. #}
{% macro first_of_reasons(reasons) -%}
    substr(least(
        {%- for reason in reasons %}
        lpad(cast({{ reason_rank(reason) }} as string), 2, '0') || {{ reason }}{{ "," if not loop.last }}
        {%- endfor %}
    ), 3)
{%- endmacro %}

{# Each interval, or each reading of a register, of the `int_day_parts` for which `condition` holds.
   `standing` is 0 in a usable part, 1 in an unusable one, and 2 in a late one: the lowest rules, and then the latest. #}
{% macro part_values(condition) -%}
    select
        frontier_id, date, meter, position, minutes, is_register, multiplier_micro, whole_multiplier, stn_factor,
        case when lent_minute is null then coalesce(item.start_minute, item.end_minute - minutes) else lent_as_minute end as minute,
        item.micro, item.is_power, item.line as line_number, item.serial,
        {{ first_of_reasons(["item.flaw", "flaw_of_all"]) }} as flaw,
        case when is_late then 2 when reason is not null or item.flaw is not null then 1 else 0 end as standing
    from (
        select
            parts.frontier_id, parts.date, parts.meter, parts.position, parts.minutes, parts.is_register,
            parts.multiplier_micro, parts.whole_multiplier, parts.stn_factor,
            parts.lent_minute, parts.lent_as_minute, parts.is_late, parts.reason, parts.flaw_of_all,
            {{ each_item("lines.intervals") }} as item
        from {{ ref("int_day_parts") }} as parts
        inner join {{ source("raw", "readings") }} as lines
            on parts.frontier_id = lines.frontier_id and parts.stored_date = lines.date and parts.meter = lines.meter
            and parts.load_id = lines._load_id and parts.line_number = lines._line
        where {{ condition }} and {{ in_or_beside_batch("lines") }}
    ) as items
    where lent_minute is null or item.start_minute = lent_minute
{%- endmacro %}

{# The stored rows of the batch, and those of the day before and the day after it. #}
{% macro in_or_beside_batch(line) -%}
    {{ line }}.date between {{ batch_first_day() }} - 1 and {{ batch_last_day() }} + 1 and {{ in_slice(line ~ ".frontier_id") }}
{%- endmacro %}

{# A row for each part that `parts` describes in a relation like `fct_reports`. #}
{% macro described_parts(reports) -%}
    select
        frontier_id, date, cast(split_part(part, ':', 1) as bigint) as load_id, cast(split_part(part, ':', 2) as bigint) as line_number,
        split_part(part, ':', 3) as meter, split_part(part, ':', 6) as outcome
    from (select frontier_id, date, {{ each_word("parts") }} as part from {{ reports }} where parts is not null) as words
{%- endmacro %}

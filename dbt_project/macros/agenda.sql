{# Deadlines are to the minute. The last moment for what must be done before 08:00 is 07:59. #}
{% macro minute_before(moment) %}({{ moment }} - interval '1' minute){% endmacro %}
{% macro last_minute_of(day) %}{{ minute_before(add_hours(day, 24)) }}{% endmacro %}

{# Whether the agenda still lists an item that was due on that day. #}
{% macro is_still_listed(due_on) %}{{ due_on }} + {{ param("agenda_kept_days", due_on) }} >= {{ through() }}{% endmacro %}

"""The wording, in Spanish, of the mail that a representative gets about one operating day."""

import io
import zipfile
from datetime import date

from lineabase.workspace.sql import literal

# A letter with more causes and hours than the first figure shows only the largest, and attaches them all.
WHOLE_UP_TO, FRONTIERS_SHOWN, HOURS_SHOWN = 12, 5, 3
ZIPPED_FROM_BYTES = 500_000

REASONS = {
    "wrong_separator": "los valores no usan el separador del archivo",
    "value_count": "faltan o sobran valores",
    "non_numeric": "hay un valor que no es un número",
    "negative_energy": "la energía de alguna hora resulta negativa",
    "sender_estimated": "el archivo marca alguna hora como estimada o faltante",
    "register_reset": "el registro abre en 0 y en la hora 1 vuelve al valor del día anterior",
    "meter_changed": "el número de serie del medidor cambia durante el día",
    "late": "el reporte llegó fuera de plazo",
    "meter_fault": "el medidor reportó ceros durante una falla declarada",
    "conflicting_duplicate": "el archivo trae otro reporte del mismo día con valores distintos",
}

ROLLOVER = "la energía de una hora resulta negativa; parece que el registro dio la vuelta y volvió a 0"

FORMAT_SECTION = """\
REPORTES QUE NO SE PUDIERON USAR

Mientras no haya un reporte válido de la frontera, sus 24 horas se liquidan con
la curva típica (procedimiento de curvas típicas del ASIC, numeral 5.2).
"""

OUT_OF_RANGE_SECTION = """\
HORAS FUERA DEL RANGO ADMISIBLE

Si el dato es correcto, no tiene que hacer nada: se mantiene lo reportado. Si es
una inconsistencia, confírmela dentro de los dos días siguientes a la publicación
de la versión TX2, y se aplicará la curva típica a esa hora (procedimiento de
curvas típicas del ASIC, numeral 5.1). La hora 1 va de las 00:00 a las 01:00.
"""


def _one_line(column: str) -> str:
    return rf"regexp_replace({column}, '[\p{{Cc}}\p{{Zl}}\p{{Zp}}]', ' ', 'g')"


def _kwh(column: str) -> str:
    return f"replace({column}::varchar, '.', ',')"


# A national day has some 200,000 lines, so DuckDB writes them, from the columns of a recorded notice.
HEADING_SQL = f"""concat(
    'Frontera ', {_one_line("frontier_id")}, ' (agente ', {_one_line("agent_id")},
    '; archivo ', {_one_line("file")}, ', línea ' || line_number, ')'
)"""
DETAIL_SQL = f"""case
    when kind = 'out_of_range' then concat(
        '  Hora ', hour, ': ', {_kwh("reported_kwh")}, ' kWh; rango de ', {_kwh("low_kwh")}, ' a ', {_kwh("high_kwh")},
        case when is_confirmed then ' (inconsistencia ya confirmada)' end
    )
    when is_rollover then {literal(f"  Causa: {ROLLOVER} (negative_energy)")}
    {" ".join(f"when reason = '{code}' then {literal(f'  Causa: {text} ({code})')}" for code, text in REASONS.items())}
    else concat('  Causa: ', reason)
end"""


def _cell(column: str) -> str:
    """Quoted, and with a mark before whatever a spreadsheet would take for a formula."""
    text = rf"regexp_replace({_one_line(column)}, '^(\s*[=+@-])', '''\1')"
    return f"""'"' || replace({text}, '"', '""') || '"'"""


CSV_HEADER = "frontera,agente,archivo,linea,causa,hora,kwh_reportados,kwh_minimo,kwh_maximo,kwh_en_juego"
# From `notices`, a recorded notice's columns with its recipient and its `stake_kwh`: a row for each letter.
LETTERS_SQL = f"""
    with staked as (
        select
            *,
            count(*) over (partition by recipient, owner) > {WHOLE_UP_TO} as is_cut,
            sum(stake_kwh) over report as report_kwh,
            row_number() over (report order by stake_kwh desc, hour, reason) as place
        from notices
        window report as (partition by recipient, owner, kind, frontier_id, file, line_number)
    ),
    ranked as (
        select *, dense_rank() over (
            partition by recipient, owner, kind order by report_kwh desc nulls first, frontier_id, file, line_number
        ) as rank
        from staked
    ),
    entries as (
        select
            recipient, owner, kind, rank,
            concat(
                {HEADING_SQL},
                case
                    when kind = 'out_of_range' then ': ' || {_kwh("report_kwh")} || ' kWh fuera del rango'
                    when report_kwh > 0 then ': ' || {_kwh("report_kwh")} || ' kWh estimados'
                    when report_kwh = 0 then ': sin energía estimada'
                end,
                chr(10),
                string_agg({DETAIL_SQL}, chr(10) order by hour, reason) filter (not is_cut or place <= {HOURS_SHOWN}),
                chr(10) || '  Otras horas: '
                    || string_agg(hour, ', ' order by hour) filter (is_cut and place > {HOURS_SHOWN})
            ) as entry
        from ranked
        where not is_cut or rank <= {FRONTIERS_SHOWN}
        group by recipient, owner, kind, rank, agent_id, frontier_id, file, line_number, report_kwh
        union all
        select
            recipient, owner, kind, min(rank),
            concat(
                'Reportes restantes: ', count(distinct rank),
                ', con ' || {_kwh("sum(stake_kwh)")} || ' kWh en juego', '.'
            )
        from ranked
        where is_cut and rank > {FRONTIERS_SHOWN}
        group by recipient, owner, kind
    ),
    tables as (
        select
            recipient, owner,
            string_agg(
                concat(
                    {_cell("frontier_id")}, ',', {_cell("agent_id")}, ',', {_cell("file")}, ',', line_number, ',',
                    coalesce(reason, kind), ',', hour, ',', reported_kwh, ',', low_kwh, ',', high_kwh, ',', stake_kwh
                ),
                chr(10) order by kind, rank, hour, reason
            ) as table_rows
        from ranked
        where is_cut
        group by recipient, owner
    )
    select * from (
        select
            recipient, owner,
            string_agg(entry, chr(10) order by rank) filter (kind = 'format'),
            string_agg(entry, chr(10) order by rank) filter (kind = 'out_of_range')
        from entries
        group by recipient, owner
    )
    left join tables using (recipient, owner)
"""


def attachment(day: date, table_rows: str) -> tuple[str, bytes]:
    name, content = f"inconsistencias_{day}.csv", f"{CSV_HEADER}\n{table_rows}\n".encode("utf-8-sig")
    if len(content) < ZIPPED_FROM_BYTES:
        return name, content
    packed = io.BytesIO()
    with zipfile.ZipFile(packed, "w", zipfile.ZIP_DEFLATED) as archive:
        archive.writestr(name, content)
    return f"inconsistencias_{day}.zip", packed.getvalue()


def subject(day: date) -> str:
    return f"Inconsistencias en las lecturas del {day:%d/%m/%Y}"


def body(
    day: date,
    format_entries: str | None,
    out_of_range_entries: str | None,
    *,
    is_addition: bool,
    is_cut: bool = False,
    confirm_by: date | None = None,
) -> str:
    opening = f"Novedades en las lecturas de sus fronteras para el día de operación {day:%d/%m/%Y}.\n"
    if is_addition:
        opening += "Este aviso trae solo las que no se le habían informado.\n"
    if is_cut:
        opening += "Aquí van las de más energía en juego; el archivo adjunto las trae todas.\n"
    parts = [opening]
    if format_entries:
        parts += [FORMAT_SECTION, format_entries + "\n"]
    if out_of_range_entries:
        deadline = f"Esta liquidación acepta confirmaciones hasta el {confirm_by:%d/%m/%Y}.\n" if confirm_by else ""
        parts += [OUT_OF_RANGE_SECTION + deadline, out_of_range_entries + "\n"]
    return "\n".join(parts)

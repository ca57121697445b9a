"""The wording, in Spanish, of the mail that a representative gets about one operating day."""

from datetime import date

from lineabase.workspace.sql import literal

REASONS = {
    "wrong_separator": "los valores no usan el separador del archivo",
    "value_count": "faltan o sobran valores",
    "non_numeric": "hay un valor que no es un número",
    "negative_energy": "la energía de alguna hora resulta negativa",
    "late": "el reporte llegó fuera de plazo",
    "meter_fault": "el medidor reportó ceros durante una falla declarada",
    "conflicting_duplicate": "el archivo trae otro reporte del mismo día con valores distintos",
}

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
    {" ".join(f"when reason = '{code}' then {literal(f'  Causa: {text} ({code})')}" for code, text in REASONS.items())}
    else concat('  Causa: ', reason)
end"""


def subject(day: date) -> str:
    return f"Inconsistencias en las lecturas del {day:%d/%m/%Y}"


def body(day: date, format_entries: str | None, out_of_range_entries: str | None, *, is_addition: bool) -> str:
    opening = f"Novedades en las lecturas de sus fronteras para el día de operación {day:%d/%m/%Y}.\n"
    if is_addition:
        opening += "Este aviso trae solo las que no se le habían informado.\n"
    parts = [opening]
    if format_entries:
        parts += [FORMAT_SECTION, format_entries + "\n"]
    if out_of_range_entries:
        parts += [OUT_OF_RANGE_SECTION, out_of_range_entries + "\n"]
    return "\n".join(parts)

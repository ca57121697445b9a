"""Other names for columns and values, mostly Spanish. They are compared by `fold`."""

import re
import unicodedata
from functools import lru_cache

_LINKING_WORDS = frozenset({"de", "del", "la", "el", "en", "of"})


@lru_cache(maxsize=8192)
def fold(text: str) -> str:
    """Drops case, accents, punctuation and linking words: `Código de la Frontera` is `codigofrontera`."""
    letters = "".join(c for c in unicodedata.normalize("NFKD", text) if not unicodedata.combining(c))
    return "".join(word for word in re.findall(r"[^\W_]+", letters.casefold()) if word not in _LINKING_WORDS)


def _ids(*nouns: str) -> tuple[str, ...]:
    return tuple(form.format(noun) for noun in nouns for form in ("{}", "id {}", "{} id", "código {}"))


COLUMN_ALIASES: dict[str, tuple[str, ...]] = {
    "frontier_id": (*_ids("frontera", "frontera comercial"), "frontier", "código SIC"),
    "ddv_frontier_id": (*_ids("frontera DDV"), "ddv frontier"),
    "ddv_frontier_ids": ("fronteras DDV", "fronteras", "ids fronteras DDV"),
    "upstream_frontier_id": ("frontera aguas arriba",),
    "agent_id": (*_ids("agente", "comercializador"), "agent"),
    "contract_id": (*_ids("contrato"), "contract"),
    "generator_id": (*_ids("generador"), "generator"),
    "plant_id": (*_ids("planta", "recurso"), "plant"),
    "offer_id": (*_ids("oferta"), "offer"),
    "date": ("fecha", "día", "fecha operación", "day"),
    "hour": ("hora", "periodo"),
    "month": ("mes",),
    "start_date": ("fecha inicio", "inicio", "fecha inicial", "desde"),
    "end_date": ("fecha fin", "fin", "fecha final", "hasta", "fecha terminación"),
    "week_start": ("inicio semana", "semana"),
    "registered_on": ("fecha registro", "registro"),
    "requested_on": ("fecha solicitud",),
    "confirmed_on": ("fecha confirmación",),
    "cancelled_on": ("fecha cancelación",),
    "reported_at": ("fecha reporte", "fecha hora reporte", "hora reporte", "reportado"),
    "submitted_at": ("fecha envío", "fecha presentación", "fecha hora envío", "enviada"),
    "declared_at": ("fecha declaración",),
    "rd_from": ("RD desde",),
    "interval_start": ("inicio intervalo", "intervalo inicio", "inicio"),
    "interval_end": ("fin intervalo", "intervalo fin", "fin"),
    "name": ("nombre",),
    "note": ("nota", "notas", "observación", "observaciones", "notes"),
    "contact_email": ("correo", "correo electrónico", "correo contacto", "email"),
    "kind": ("tipo", "tipo frontera"),
    "meter": ("medidor", "contador", "tipo medidor"),
    "multiplier": ("multiplicador", "factor multiplicación", "factor multiplicador"),
    "loss_factor": ("factor pérdidas",),
    "day_type": ("tipo día",),
    "curve_day_type": ("tipo día", "tipo día curva", "day type"),
    "curve": ("curva", "tipo curva"),
    "series": ("serie",),
    "stage": ("etapa",),
    "attempt": ("intento",),
    "verification": ("verificación", "tipo verificación"),
    "importer_approved": ("aprobado importador", "aprobación importador"),
    "exporter_approved": ("aprobado exportador", "aprobación exportador"),
    "exports_surplus": ("exporta excedentes", "entrega excedentes", "excedentes"),
    "cancelled": ("cancelada", "cancelado", "canceled"),
    "result": ("resultado",),
    "declared_result": ("resultado declarado",),
    "start_hour": ("hora inicio",),
    "test_start_hour": ("hora inicio prueba",),
    "hours": ("horas", "duración"),
    "ramp_hours": ("horas rampa",),
    "hourly_target_kwh": ("meta horaria kWh", "objetivo horario kWh"),
    "kwh": ("energía", "energía kWh", "consumo", "consumo kWh", "demanda kWh"),
    "lbc_kwh": ("LBC",),
    "kwh_day": ("kWh día", "kWh diarios", "cantidad diaria", "cantidad diaria kWh"),
    "odefa_kwh": ("ODEFA",),
    "backup_sales_kwh": ("ventas respaldo kWh",),
    "backup_purchases_kwh": ("compras respaldo kWh",),
    "reliability_price_cop_kwh": ("precio cargo confiabilidad",),
    "price_cop_kwh": ("precio COP/kWh", "precio kWh"),
    "price_cop_mwh": ("precio COP/MWh", "precio MWh"),
    "price_without_cop_kwh": ("precio sin RD", "precio sin RD COP/kWh"),
    "price_with_cop_kwh": ("precio con RD", "precio con RD COP/kWh"),
    "demand_kwh": ("demanda", "demanda kWh"),
    "spot_purchases_kwh": ("compras bolsa", "compras bolsa kWh"),
    "spot_price_cop_kwh": ("precio bolsa", "precio bolsa COP/kWh"),
    "activation_price_cop_kwh": ("precio escasez activación",),
    "mwh_mon": ("MWh lunes", "MWh lun", "lunes"),
    "mwh_tue": ("MWh martes", "MWh mar", "martes"),
    "mwh_wed": ("MWh miércoles", "MWh mié", "miércoles"),
    "mwh_thu": ("MWh jueves", "MWh jue", "jueves"),
    "mwh_fri": ("MWh viernes", "MWh vie", "viernes"),
    "mwh_sat": ("MWh sábado", "MWh sáb", "sábado"),
    "mwh_sun": ("MWh domingo", "MWh dom", "domingo"),
}

VALUE_ALIASES: dict[str, tuple[str, ...]] = {
    "true": ("sí", "s", "verdadero", "yes", "y", "t", "1", "x"),
    "false": ("no", "n", "falso", "f", "0"),
    "baseline": ("línea base", "LBC"),
    "emergency_plant": ("planta de emergencia",),
    "independent_meter": ("medición independiente",),
    "main": ("principal",),
    "backup": ("respaldo",),
    "daily": ("diaria", "diario"),
    "hourly": ("horaria", "horario"),
    "passed": ("exitosa", "exitoso", "aprobada", "aprobado"),
    "failed": ("fallida", "fallido", "no exitosa"),
    "consumption": ("consumo",),
    "disconnection": ("desconexión",),
    "availability": ("disponibilidad",),
    "schedule": ("programa", "despacho"),
    "test": ("prueba",),
    "end_user": ("usuario final",),
    "own_consumption": ("consumo propio",),
    "auxiliary": ("auxiliar", "servicios auxiliares"),
    "central_plant": ("planta despachada centralmente",),
    "small_plant": ("planta menor",),
    "between_retailers": ("entre comercializadores",),
    "retailer_stn": ("comercializador STN",),
    "laboral": ("hábil", "ordinario"),
    "lunes": ("monday",),
    "martes": ("tuesday",),
    "miercoles": ("wednesday",),
    "jueves": ("thursday",),
    "viernes": ("friday",),
    "sabado": ("saturday",),
    "domingo": ("sunday",),
    "festivo": ("holiday",),
}

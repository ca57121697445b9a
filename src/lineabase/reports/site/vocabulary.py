"""The site's name and unit for each column of the marts that it shows, and its words for their codes."""

import re
import unicodedata
from collections.abc import Mapping
from dataclasses import dataclass, field
from datetime import date
from typing import Any

from lineabase.reports.site import formats
from lineabase.reports.site.disclosure import Mark
from lineabase.reports.site.formats import _KWH, _OFFER_PRICE, COP_KWH, COUNT, KWH_DAY, MILLIONS, SHARE, Unit


@dataclass(frozen=True)
class Column:
    label: str
    unit: Unit | None = None
    words: Mapping[str, str] = field(default_factory=dict)

    @property
    def name(self) -> str:
        """Its header in a download."""
        unaccented = unicodedata.normalize("NFKD", self.label).encode("ascii", "ignore").decode()
        return "_".join(re.findall(r"\w+", unaccented.lower())) + (self.unit.suffix if self.unit else "")

    def exact(self, value: Any) -> Any:
        return self.words.get(value, value)

    def show(self, value: Any) -> str:
        if value is Mark.WITHHELD:
            return formats._CONFIDENTIAL
        if self.unit:
            return self.unit.show(value)
        if isinstance(value, date):
            return formats.month_name(value) if self is COLUMNS["month"] else formats.short_date(value)
        return "" if value is None else str(self.exact(value))


RESULTS = {"passed": "Exitosa", "failed": "Fallida", "cancelled": "Cancelada"}
TEST_KINDS = {"first": "Primera", "second": "Segunda", "activation": "Por activación", "deemed": "No realizada"}
DAY_TYPES = {"laboral": "Laboral", "sabado": "Sábado", "domingo": "Domingo", "festivo": "Festivo"}
SOURCES = {
    "meter": "Medidor principal",
    "backup_meter": "Medidor de respaldo",
    "typical_curve": "Curva típica",
    "partly_estimated": "Estimación parcial",
    "missing": "Sin medida ni curva",
}
REASONS = {
    "wrong_separator": "Separador incorrecto",
    "value_count": "Número de valores incorrecto",
    "non_numeric": "Valor no numérico",
    "negative_energy": "Energía negativa",
    "sender_estimated": "Estimado por quien lo envió",
    "register_reset": "Registro reiniciado",
    "meter_changed": "Cambio de medidor",
    "late": "Reporte fuera de plazo",
    "meter_fault": "Falla del medidor",
    "conflicting_duplicate": "Reportes contradictorios",
    "not_reported": "Sin reporte",
    "confirmed_inconsistency": "Inconsistencia confirmada",
}

# The `[baseline]` settings that are not the default.
_PROCEDURE = {
    "lag_days": "Días de rezago entre el final de la muestra y la víspera del cálculo: %d.",
    "window": {"calendar": "La muestra se cuenta en días calendario, y no en días medidos."},
    "zero_days": {
        "dropped": "Un día con consumo nulo atípico se elimina, en lugar de reemplazarse.",
        "kept": "Los días con consumo nulo se conservan en la muestra.",
    },
    "trim": {"after_replacing": "El día mayor y el menor se eliminan después de reemplazar los días atípicos."},
    "holidays": {
        "sample": "No se añaden festivos anteriores a la muestra.",
        "trimmed": "No se añaden festivos anteriores a la muestra, y se eliminan también el festivo mayor y el menor.",
    },
}

# A column that is not named here cannot reach a page or a download.
COLUMNS = {
    "month": Column("Mes"),
    "date": Column("Fecha"),
    "hour": Column("Hora"),
    "price_without_cop_kwh": Column("Precio de bolsa sin RD", COP_KWH),
    "price_with_cop_kwh": Column("Precio de bolsa con RD", COP_KWH),
    "price_drop_cop_kwh": Column("Reducción del precio", COP_KWH),
    "price_origin": Column("Origen", words={"merit": "Orden de mérito", "cnd": "CND"}),
    "gross_savings_cop": Column("Ahorro bruto", MILLIONS),
    "activation_cost_cop": Column("Costo de la RD despachada", MILLIONS),
    "net_savings_cop": Column("Ahorro neto", MILLIONS),
    "offers_presented": Column("Ofertas presentadas", COUNT),
    "offers_dispatched": Column("Ofertas despachadas", COUNT),
    "offers_pending": Column("Ofertas pendientes", COUNT),
    "offered_kwh": Column("Energía ofertada", _KWH),
    "dispatched_kwh": Column("Energía despachada", _KWH),
    "verified_kwh": Column("Energía verificada", _KWH),
    "mean_price_cop_mwh": Column("Precio promedio simple", _OFFER_PRICE),
    "weighted_price_cop_mwh": Column("Precio promedio ponderado", _OFFER_PRICE),
    "delivery_rate": Column("Cumplimiento", SHARE),
    "agents_offering": Column("Agentes con oferta", COUNT),
    "agents_dispatched": Column("Agentes despachados", COUNT),
    "frontiers_dispatched": Column("Fronteras despachadas", COUNT),
    "stage_1_cost_cop": Column("Pagos de la etapa 1", MILLIONS),
    "stage_2_cost_cop": Column("Pagos de la etapa 2", MILLIONS),
    "deviation_cop": Column("Desviación informativa", MILLIONS),
    "ddv_contracts": Column("Contratos vigentes", COUNT),
    "ddv_contracted_kwh": Column("DDV contratada", _KWH),
    "ddv_programmed_kwh": Column("DDV programada", _KWH),
    "ddvv_kwh": Column("DDV verificada", _KWH),
    "ddv_programmes": Column("Activaciones", COUNT),
    "ddv_programmes_met": Column("Activaciones cumplidas", COUNT),
    "agent_id": Column("Agente"),
    "name": Column("Nombre"),
    "ddv_frontiers": Column("Fronteras DDV", COUNT),
    "uncontracted_kwh": Column("LBC no comprometida", KWH_DAY),
    "ddv_frontier_id": Column("Frontera"),
    "contract_id": Column("Contrato"),
    "kind": Column("Prueba", words=TEST_KINDS),
    "result": Column("Resultado", words=RESULTS),
    "other_result": Column("Resultado con el otro objetivo", words=RESULTS),
    "day_type": Column("Tipo de día", words=DAY_TYPES),
    "full": Column("Plena", COUNT),
    "derated": Column("Reducida", COUNT),
    "zero": Column("Cero", COUNT),
    "no_sample": Column("Sin muestra", COUNT),
    "short_history": Column("Historia corta", COUNT),
    "source": Column("Origen", words=SOURCES),
    "reason": Column("Causa", words=REASONS),
    "frontier_days": Column("Días-frontera", COUNT),
    "measured_share": Column("Días con medida real", SHARE),
    "frontiers": Column("Fronteras", COUNT),
    "estimated": Column("Estimadas", COUNT),
    "missing": Column("Sin medida ni curva", COUNT),
}

# RD art. 25, by letter.
RD_INDICATORS = {
    "a. Precio de bolsa, promedio de las horas": ("price_without_cop_kwh", "price_with_cop_kwh"),
    "b. Ahorro en la bolsa": ("gross_savings_cop", "activation_cost_cop", "net_savings_cop"),
    "c. Ofertas presentadas": ("offers_presented", "offered_kwh"),
    "d. Ofertas despachadas": ("offers_dispatched", "dispatched_kwh"),
    "e. Precio de oferta": ("mean_price_cop_mwh", "weighted_price_cop_mwh"),
    "f. Otras variables": (
        "verified_kwh",
        "delivery_rate",
        "agents_offering",
        "agents_dispatched",
        "frontiers_dispatched",
        "stage_1_cost_cop",
        "stage_2_cost_cop",
        "deviation_cop",
        "offers_pending",
    ),
}
DDV_INDICATORS = (
    "ddv_contracts",
    "ddv_contracted_kwh",
    "ddv_programmed_kwh",
    "ddvv_kwh",
    "ddv_programmes",
    "ddv_programmes_met",
)

"""Every extract. An entry here is all that parsing, the templates and docs/extracts.md need."""

from dataclasses import replace

from lineabase.intake.extracts.model import (
    BOOLEAN,
    DATE,
    DAY_KWH,
    DAY_MWH,
    FACTOR,
    HOUR,
    HOUR_KWH,
    HOUR_MWH,
    HOURS,
    ID,
    IDS,
    MONTH,
    MULTIPLIER,
    MW,
    PRICE,
    TEXT,
    TIMESTAMP,
    Column,
    Extract,
    Rule,
    choice,
    decimal,
    integer,
)

WEEKDAYS = {"mon": "Monday", "tue": "Tuesday", "wed": "Wednesday", "thu": "Thursday", "fri": "Friday"}
WEEKDAYS |= {"sat": "Saturday", "sun": "Sunday"}
RESULT = choice("passed", "failed")

FRONTIER = Column("frontier_id", ID, "The commercial frontier")
DDV_FRONTIER = Column("ddv_frontier_id", ID, "The DDV frontier (premises)")
AGENT = Column("agent_id", ID, "The retailer")
CONTRACT = Column("contract_id", ID, "The contract")
GENERATOR = Column("generator_id", ID, "The generator")
PLANT = Column("plant_id", ID, "The plant")
OFFER = Column("offer_id", ID, "The offer")
USER = Column("user_id", ID, "The user's account", aliases=("usuario", "NIU", "cuenta"))
DAY = Column("date", DATE, "The operating day")
HOUR_OF_DAY = Column("hour", HOUR, "The hour of the day; hour 1 is 00:00-01:00")
START = Column("start_date", DATE, "The first day")
END = Column("end_date", DATE, "The last day, included")
NAME = Column("name", TEXT, "The name that reports show").optional()
EMAIL = Column("contact_email", TEXT, "The email address for notices").optional()
KWH = Column("kwh", HOUR_KWH, "Energy of each hour", hourly=True)
MWH = Column("mwh", HOUR_MWH, "Energy of each hour", hourly=True)
DAY_TYPE = Column("day_type", choice("laboral", "sabado", "domingo", "festivo"), "The baseline's day type")
CURVE_DAY_TYPE = Column(
    "curve_day_type",
    choice("lunes", "martes", "miercoles", "jueves", "viernes", "sabado", "domingo", "festivo"),
    "The typical curve's day type",
)
VERIFICATION = Column("verification", choice("daily", "hourly"), "How reductions are verified").optional("daily")
WEEK = Column("week_start", DATE, "The week's Monday")
OFFER_TERMS = (
    Column("submitted_at", TIMESTAMP, "When the offer was submitted"),
    Column("price_cop_mwh", PRICE, "The offer price"),
    Column("ddv_frontier_ids", IDS, "The DDV frontiers that reduce"),
)
FRONTIER_KINDS = choice(
    "end_user", "own_consumption", "auxiliary", "central_plant", "small_plant", "between_retailers", "retailer_stn"
)

FRONTIER_KIND = Column("kind", FRONTIER_KINDS, "Decides how a missing day is estimated")
REGISTER_MULTIPLIER = Column("multiplier", MULTIPLIER, "The kWh in one unit of the meter's register")
LOSS_FACTOR = Column("loss_factor", FACTOR, "Metered energy times this factor is energy at the STN")
UPSTREAM = Column("upstream_frontier_id", ID, "For a plant, the frontier of the submarket that it feeds").optional()
EXPORTS = Column("exports_surplus", BOOLEAN, "Whether the premises delivers surplus energy to the grid")
CHANGE_DAY = replace(DAY, meaning="The first day on which the change applies")
STAGE = Column("stage", integer(1, 2), "The stage of the RD mechanism")
_VERSIONS = choice("tx1", "tx2", "txr", "txf", *(f"tx{number}" for number in range(3, 100)))
_VERSION = Column(
    "version",
    replace(_VERSIONS, label="`tx1`, `tx2`, `txr`, `txf`, `tx3` to `tx99`"),
    "The ASIC's settlement version",
    aliases=("versión", "versión liquidación"),
).optional()
_CUSTOMER = Column("customer_id", ID, "The customer, by the agent's own code")
_SHORTFALL_PRICES = tuple(
    f"{noun} COP/kWh" for noun in ("precio incumplimiento", "precio déficit", "precio faltante", "penalización")
)
_RATES = ("TRM", "tasa de cambio", "tasa", "valor", "valor TRM", "tasa de cambio representativa del mercado (TRM)")

NOT_ITS_OWN_UPSTREAM = Rule(
    "upstream_frontier_id = frontier_id",
    "upstream_frontier_id",
    "the frontier is upstream of itself",
    "Name another frontier, or leave the cell empty",
)
ENDS_AFTER_START = Rule("end_date < start_date", "end_date", "the end is before the start", "Correct one of the dates")

# One interval of a stored row, in minutes from the day's start. A register's reading starts and ends at once.
_INTERVAL = (
    ("start_minute", "INTEGER"),
    ("end_minute", "INTEGER"),
    ("micro", "BIGINT"),
    ("is_power", "BOOLEAN"),
    ("line", "BIGINT"),
    ("serial", "VARCHAR"),
    ("flaw", "VARCHAR"),
)
_INTERVALS_TYPE = f"STRUCT({', '.join(map(' '.join, _INTERVAL))})[]"
REPORT_LINE = (
    ("_load_id", "BIGINT"),
    ("_line", "BIGINT"),
    ("frontier_id", "VARCHAR"),
    ("date", "DATE"),
    ("meter", "VARCHAR"),
    ("reported_at", "TIMESTAMP"),
    ("line_problem", "VARCHAR"),
    ("is_register", "BOOLEAN"),
    ("foreign_separators", "INTEGER"),
    ("values_off", "INTEGER"),
    ("non_numeric_values", "INTEGER"),
    ("negative_hours", "INTEGER"),
    ("conflicting_values", "INTEGER"),
    *((f"micro_{hour:02}", "BIGINT") for hour in HOURS),
    # Null where the file does not say so, and in every load of the reader's first edition.
    ("is_estimated", "BOOLEAN"),
    ("is_at_stn", "BOOLEAN"),
    ("opening_micro", "BIGINT"),
    ("closing_micro", "BIGINT"),
    # Of a table with an interval a line. They are null in the rows of releases that joined no parts of a day.
    ("is_part", "BOOLEAN"),
    ("interval_minutes", "INTEGER"),
    ("interval_basis", "VARCHAR"),
    ("serials", "INTEGER"),
    ("intervals", _INTERVALS_TYPE),
)


def _changes_something(*names: str) -> Rule:
    all_empty = " AND ".join(f"{name} IS NULL" for name in names)
    remedy = f"Fill in what changes on that date ({', '.join(names)}), or remove the row"
    return Rule(all_empty, "date", "the change fills no cell", remedy)


def _official(kind: str, summary: str, key: tuple[str, ...], columns: tuple[Column, ...]) -> Extract:
    """An extract of the ASIC's own figures. One file may hold several versions of a key."""
    return Extract(kind, summary, key, (*columns, _VERSION), key_expressions=(*map('"{}"'.format, key), "version"))


# fmt: off
DEFINITIONS = (
    Extract("agents", "The market's agents and their email addresses.", ("agent_id",), (
        replace(AGENT, meaning="The agent"), NAME, EMAIL,
    )),
    Extract("frontiers", "The commercial frontiers: the metering points that are settled.", ("frontier_id",), (
        FRONTIER, replace(AGENT, meaning="The agent that represents the frontier"), START, END.optional(), NAME,
        FRONTIER_KIND.optional("end_user"), REGISTER_MULTIPLIER.optional("1"), LOSS_FACTOR.optional("1"),
        UPSTREAM, EMAIL,
    ), rules=(ENDS_AFTER_START, NOT_ITS_OWN_UPSTREAM), in_pieces=True, pieces=("loss_factor",),
        changed_by="frontier_changes"),
    Extract("frontier_changes", "Changes to a frontier from a given date. An empty cell keeps the previous value, "
            "except that a new agent does not inherit `contact_email`.",
            ("frontier_id", "date"), (
        FRONTIER, CHANGE_DAY, replace(AGENT, meaning="The new agent").optional(),
        REGISTER_MULTIPLIER.optional(), LOSS_FACTOR.optional(), FRONTIER_KIND.optional(), UPSTREAM, EMAIL,
    ), rules=(
        _changes_something("agent_id", "multiplier", "loss_factor", "kind", "upstream_frontier_id", "contact_email"),
        NOT_ITS_OWN_UPSTREAM,
    )),
    Extract("readings", "Meter reports, in any of the [layouts of readings](#layouts-of-readings). Every report is "
            "kept: the settlement chooses among the reports of a day, and joins those that cover part of it. A file "
            "with one register reading per line may also have `serial`, the meter's serial number.", (), (
        FRONTIER, DAY,
        Column("meter", choice("main", "backup"), "The meter that was read").optional("main"),
        Column("reported_at", TIMESTAMP, "When the report was sent").optional(),
        KWH,
    ), stored_as=REPORT_LINE),
    Extract("registered_curves", "The curve that estimates missing days until a frontier has enough history.",
            ("frontier_id", "curve_day_type"), (FRONTIER, CURVE_DAY_TYPE, KWH)),
    Extract("curve_overrides", "A curve proposed in place of a month's typical curve.",
            ("frontier_id", "month", "curve_day_type"), (
        FRONTIER, Column("month", MONTH, "The month, as `YYYY-MM` or its first day"), CURVE_DAY_TYPE,
        Column("requested_on", DATE, "When the curve was proposed"),
        Column("importer_approved", BOOLEAN, "Whether the importer approved it"),
        Column("exporter_approved", BOOLEAN, "Whether the exporter approved it"),
        KWH,
    )),
    Extract("meter_faults", "Declared faults of a frontier's main meter.", ("frontier_id", "start_date"),
            (FRONTIER, START, END.optional()), rules=(ENDS_AFTER_START,)),
    Extract("confirmations", "An agent's confirmation that an out-of-range hour is wrong.",
            ("frontier_id", "date", "hour"), (
        FRONTIER, DAY, HOUR_OF_DAY, Column("confirmed_on", DATE, "When the agent confirmed it"),
    ), rules=(
        Rule("confirmed_on < date", "confirmed_on", "the confirmation is before the day that it confirms",
             "Correct one of the dates"),
    )),
    Extract("plant_schedules", "A plant's availability and schedule, used to estimate its missing days.",
            ("frontier_id", "date", "series"), (
        FRONTIER, DAY, Column("series", choice("availability", "schedule"), "The series in this row"), KWH,
    )),
    Extract("ddv_frontiers", "The DDV frontiers (premises), and the commercial frontiers that are their members.",
            ("ddv_frontier_id",), (
        DDV_FRONTIER, FRONTIER, AGENT, Column("registered_on", DATE, "When the premises was registered"), NAME,
        EXPORTS.optional("false"),
        Column("rd_from", DATE, "The first day on which it takes part in RD").optional(),
        Column("cancelled_on", DATE, "When it was cancelled under the earlier rules").optional(),
        Column("member_from", DATE, "This frontier's first day in the premises", aliases=("miembro desde",)).optional(),
        Column("member_to", DATE, "Its last day in the premises, included", aliases=("miembro hasta",)).optional(),
    ), rules=(
        Rule("member_to < member_from", "member_to", "the membership ends before it starts",
             "Correct one of the dates"),
    ), row_per="frontier_id", shared=("agent_id", "registered_on", "exports_surplus", "rd_from", "cancelled_on"),
        changed_by="ddv_frontier_changes"),
    Extract("ddv_frontier_changes", "Changes to a premises from a given date. An empty cell keeps the previous value.",
            ("ddv_frontier_id", "date"), (
        DDV_FRONTIER, CHANGE_DAY, replace(AGENT, meaning="The new agent").optional(), EXPORTS.optional(),
        Column("deregistered", BOOLEAN, "`true` removes all its members, and `false` restores them",
               aliases=("retirada",)).optional(),
    ), rules=(_changes_something("agent_id", "exports_surplus", "deregistered"),)),
    Extract("declared_baselines", "The LBC that an agent declared, to compare with the computed one.",
            ("ddv_frontier_id", "date", "day_type"), (
        DDV_FRONTIER, replace(DAY, meaning="When it was declared"), DAY_TYPE,
        Column("lbc_kwh", DAY_KWH, "The declared LBC"),
    )),
    Extract("baseline_requests", "An agent's request to calculate a baseline again.", ("ddv_frontier_id", "date"),
            (DDV_FRONTIER, replace(DAY, meaning="When it was requested"))),
    Extract("event_days", "Extra days that a baseline must treat as event days.", ("ddv_frontier_id", "date"),
            (replace(DDV_FRONTIER, meaning="The DDV frontier. For `backtest`, it may be a frontier with no premises"),
             DAY, Column("note", TEXT, "The reason").optional())),
    Extract("contracts", "DDV contracts between a generator and a retailer.", ("contract_id",), (
        CONTRACT, GENERATOR, PLANT, AGENT, Column("registered_on", DATE, "When it was filed"), START, END,
        VERIFICATION, DDV_FRONTIER,
        Column("kwh_day", DAY_KWH, "The frontier's daily quantity"),
        Column("kwh_sabado", DAY_KWH, "The quantity on a `sabado`; empty means `kwh_day`").optional(),
        Column("kwh_domingo", DAY_KWH, "The quantity on a `domingo`; empty means `kwh_day`").optional(),
        Column("kwh_festivo", DAY_KWH, "The quantity on a `festivo`; empty means `kwh_day`").optional(),
        Column("price_cop_kwh", PRICE, "The agreed price").optional(),
    ), rules=(ENDS_AFTER_START,), row_per="ddv_frontier_id",
        shared=("generator_id", "plant_id", "agent_id", "registered_on", "start_date", "end_date", "verification")),
    Extract("contract_curves", "The hourly curves filed with a contract.",
            ("contract_id", "ddv_frontier_id", "day_type", "curve"), (
        CONTRACT, DDV_FRONTIER, DAY_TYPE,
        Column("curve", choice("consumption", "disconnection"), "The curve in this row"),
        Column("test_start_hour", HOUR, "The hour registered for tests to start").optional(),
        KWH,
    )),
    Extract("contract_assignments", "The assignment of a contract to another generator or retailer (DDV art. 11).",
            ("contract_id", "date"), (
        CONTRACT, replace(DAY, meaning="The new party's first day"),
        GENERATOR.optional(), PLANT.optional(), AGENT.optional(),
    ), rules=(
        Rule("generator_id IS NULL AND plant_id IS NULL AND agent_id IS NULL", "agent_id",
             "the assignment names no new party", "Give generator_id with plant_id, or agent_id, or all three"),
        Rule("(generator_id IS NULL) <> (plant_id IS NULL)", "plant_id",
             "only one of generator_id and plant_id is given", "Give both or neither"),
    )),
    Extract("contract_backings", "Frontiers that are added to a contract to restore its backing (DDV art. 14.3).",
            ("contract_id", "date", "ddv_frontier_id"), (
        CONTRACT, replace(DAY, meaning="The backing's first day"), DDV_FRONTIER,
        Column("kwh_day", DAY_KWH, "The daily quantity that it backs"),
        Column("price_cop_kwh", PRICE, "If empty, the contract's price, provided that it has only one").optional(),
    )),
    Extract("contract_terms", "What a contract pays besides its verified energy, and how that energy is shared.",
            ("contract_id",), (
        CONTRACT,
        Column("availability_price_cop_kwh", PRICE, "Paid for each kWh available on each day of the contract",
               aliases=("precio disponibilidad COP/kWh", "disponibilidad COP/kWh", "prima COP/kWh")).optional(),
        Column("availability_price_usd_mwh", decimal("price in dollars", 6, 10**6), "The same price in USD/MWh",
               aliases=("precio disponibilidad USD/MWh", "disponibilidad USD/MWh", "prima USD/MWh")).optional(),
        Column("shortfall_price_cop_kwh", PRICE, "What the agent pays for each kWh programmed and not verified",
               aliases=_SHORTFALL_PRICES).optional(),
        Column("sharing", choice("own_quantity_first", "pro_rata"), "How the DDVV is shared among the frontiers",
               aliases=("reparto", "tipo reparto", "distribución")).optional("own_quantity_first"),
    ), rules=(
        Rule("availability_price_cop_kwh IS NOT NULL AND availability_price_usd_mwh IS NOT NULL",
             "availability_price_usd_mwh", "availability has a price in pesos and another in dollars",
             "Keep the one that was agreed, and leave the other cell empty"),
    )),
    Extract("exchange_rates", "The price of the dollar (TRM), for availability priced in USD.", ("date",), (
        replace(DAY, meaning="The day on which it applies", aliases=("fecha", "vigencia", "fecha vigencia")),
        Column("cop_usd", decimal("pesos for a dollar", 6, 10**5), "The exchange rate", aliases=_RATES),
    ), rules=(
        Rule("cop_usd < 100", "cop_usd", "the rate is under 100 pesos for a dollar",
             "Give the pesos that one dollar costs, with no thousands mark, as in 4409.15"),
    )),
    Extract("customers", "An agent's customers. A customer with no row here is shown by its id.",
            ("agent_id", "customer_id"), (
        replace(AGENT, meaning="The agent whose customer it is"), _CUSTOMER,
        Column("name", TEXT, "The customer's name", aliases=("nombre", "razón social", "nombre cliente")),
        Column("tax_id", TEXT, "Its tax id", aliases=("NIT", "identificación", "número identificación")).optional(),
        replace(EMAIL, meaning="Its email address"),
    )),
    Extract("customer_shares", "The share of a premises' payments that its agent owes a customer, from a given date.",
            ("ddv_frontier_id", "agent_id", "from_date"), (
        DDV_FRONTIER, replace(AGENT, meaning="The agent that is paid, and owes the share"),
        Column("from_date", DATE, "The share's first day",
               aliases=("desde", "fecha desde", "vigente desde", "vigencia desde", "fecha inicio", "fecha")),
        _CUSTOMER,
        Column("share", decimal("share, 0 to 1", 12, 1), "The customer's part: 0.85, or 85%",
               aliases=("participación", "participación cliente", "porcentaje", "porcentaje cliente", "fracción")),
    )),
    Extract("activations", "The disconnection programme of a contract for a day.", ("contract_id", "date"),
            (CONTRACT, DAY, MWH)),
    Extract("tests", "Availability tests. A first test is identified by its `date`, and a second test by its "
            "`requested_on`. If a cancelled second test is scheduled again for another date, both rows are kept.",
            ("ddv_frontier_id", "attempt", "requested_on", "date"), (
        DDV_FRONTIER, Column("attempt", integer(1, 2), "First or second test"),
        Column("requested_on", DATE, "When a second test was requested").optional(),
        Column("date", DATE, "The test's day; empty until scheduled", may_be_empty=True),
        Column("start_hour", HOUR, "The test's first hour", may_be_empty=True),
        Column("declared_result", RESULT, "What the agent declared", may_be_empty=True),
        Column("declared_at", TIMESTAMP, "When it was declared", may_be_empty=True),
        Column("cancelled", BOOLEAN, "Whether the CND cancelled it").optional("false"),
        Column("hours", integer(1, 24), "Its length in hours, if the CND set it").optional(),
        Column("hourly_target_kwh", HOUR_KWH, "Its hourly target, if the CND set it").optional(),
        Column("other_declared_result", RESULT,
               "The declared result for the smaller target (DDV art. 16.8b)").optional(),
        Column("moved_from", DATE, "The original date of a first test that was moved").optional(),
    ), rules=(
        Rule("attempt = 2 AND requested_on IS NULL", "requested_on", "a second test has no request date",
             "Give the day on which it was requested"),
        Rule("attempt = 1 AND date IS NULL", "date", "a first test has no date", "Give the day of the test"),
        Rule("attempt = 2 AND date < requested_on", "date", "the test is before its request",
             "Correct one of the dates"),
        Rule("date IS NOT NULL AND start_hour IS NULL AND NOT cancelled", "start_hour",
             "a scheduled test has no start hour", "Give its first hour, from 1 to 24"),
        Rule("moved_from = date", "moved_from", "the test is moved from its own day",
             "Give the day on which it was first scheduled, or leave the cell empty"),
        Rule("attempt = 2 AND cancelled != first_value(cancelled) OVER "
             "(PARTITION BY ddv_frontier_id, attempt, requested_on, date ORDER BY _line)", "cancelled",
             "an earlier line has the same key and another value here", "Keep one of the two rows"),
    ), key_expressions=(
        "ddv_frontier_id", "attempt", "CASE attempt WHEN 2 THEN requested_on ELSE date END",
        "CASE WHEN attempt = 2 AND cancelled THEN coalesce(date::VARCHAR, '') END",
    )),
    Extract("past_tests", "Results of tests held before the workspace's history.", ("ddv_frontier_id", "date"),
            (DDV_FRONTIER, DAY, Column("result", RESULT, "The test's result"))),
    Extract("firm_energy", "A plant's daily firm-energy obligation.", ("plant_id", "date"), (
        PLANT, DAY, GENERATOR, Column("odefa_kwh", DAY_KWH, "The day's obligation, ODEFA"),
        Column("backup_sales_kwh", DAY_KWH, "Backup sold, VC").optional("0"),
        Column("backup_purchases_kwh", DAY_KWH, "Backup bought, CC").optional("0"),
        Column("reliability_price_cop_kwh", PRICE, "The plant's reliability charge").optional(),
    )),
    Extract("plant_generation", "A plant's ideal, real and test generation.", ("plant_id", "date", "series"), (
        PLANT, DAY, Column("series", choice("ideal", "real", "test"), "The series in this row"),
        Column("ramp_hours", replace(IDS, label="hours, split by spaces", minimum=1, maximum=24),
               "Hours spent ramping").optional(),
        KWH,
    )),
    Extract("rd_periods", "Periods of the RD mechanism that are added, or that end early.", ("stage", "start_date"),
            (STAGE, START, END), rules=(ENDS_AFTER_START,)),
    Extract("rd_weekly_offers", "The weekly offers of stage 1 of the RD mechanism.", ("offer_id",), (
        OFFER, AGENT, WEEK, *OFFER_TERMS,
        *(Column(f"mwh_{short}", DAY_MWH, f"Offered for {day}") for short, day in WEEKDAYS.items()),
    )),
    Extract("rd_daily_offers", "The daily offers of stage 2 of the RD mechanism.", ("offer_id",),
            (OFFER, AGENT, DAY, *OFFER_TERMS, VERIFICATION, MWH)),
    Extract("rd_reserve_prices", "Stage 1 reserve prices (RD art. 8).", ("week_start",),
            (WEEK, Column("price_cop_mwh", PRICE, "The reserve price")), confidential=True),
    Extract("rd_rejections", "Offers that the CND rejected on security grounds.", ("offer_id", "stage"), (
        OFFER, replace(STAGE, meaning="The offer's stage, if a weekly and a daily offer have the same id").optional(),
    )),
    Extract("rd_dispatch", "The CND's own dispatch of a stage 2 offer.", ("offer_id", "date"), (OFFER, DAY, MWH)),
    Extract("rd_prices", "The CND's own prices with and without RD.", ("date", "hour"), (
        DAY, HOUR_OF_DAY,
        Column("price_without_cop_kwh", PRICE, "The price without RD"),
        Column("price_with_cop_kwh", PRICE, "The price with RD"),
    )),
    Extract("generator_offers", "Plants' offers and availability, for the merit order.", ("plant_id", "date"), (
        PLANT, DAY,
        Column("price_cop_kwh", PRICE, "The offer price; empty means unknown").optional(),
        Column("mw", MW, "Availability in each hour", may_be_absent=True, hourly=True),
    ), in_pieces=True, pieces=("price_cop_kwh", "mw")),
    Extract("market_hours", "The market's hourly totals.", ("date", "hour"), (
        DAY, HOUR_OF_DAY,
        Column("demand_kwh", HOUR_KWH, "National demand").optional(),
        Column("spot_purchases_kwh", HOUR_KWH, "Energy bought in the spot market").optional(),
        Column("spot_price_cop_kwh", PRICE, "The spot price").optional(),
    ), in_pieces=True, pieces=("demand_kwh", "spot_purchases_kwh", "spot_price_cop_kwh")),
    Extract("retailer_demand", "Each retailer's daily commercial demand, used to share the cost of stage 1.",
            ("agent_id", "date"), (AGENT, DAY, Column("kwh", DAY_KWH, "The day's demand"))),
    _official("official_baselines", "The LBCs that the ASIC has registered. They replace the computed LBCs.",
              ("ddv_frontier_id", "date", "day_type"), (
        DDV_FRONTIER,
        replace(DAY, meaning="Its first day in force", aliases=("fecha", "fecha cálculo", "vigente desde")), DAY_TYPE,
        Column("lbc_kwh", DAY_KWH, "The LBC, before any sanction", aliases=("LBC", "LBC oficial", "LBC registrada")),
        Column("rrmse", decimal("fraction", 9, 10**3), "Its RRMSE: 5% is 0.05", aliases=("RRMSE",)).optional(),
    )),
    _official("official_tests", "The ASIC's results of availability tests. They replace the computed results.",
              ("ddv_frontier_id", "date", "kind"), (
        DDV_FRONTIER, replace(DAY, meaning="The test's day", aliases=("fecha", "fecha prueba")),
        Column("kind", choice("first", "second", "activation", "deemed", "past"), "The kind of test, as in `fct_tests`",
               aliases=("tipo prueba", "prueba")),
        Column("result", RESULT, "How the ASIC graded it", aliases=("resultado", "resultado prueba")),
    )),
    _official("official_ddvv", "The DDVV that the ASIC verified. It is used only for comparison.",
              ("contract_id", "ddv_frontier_id", "date"), (
        CONTRACT, replace(DDV_FRONTIER, meaning="The DDV frontier; empty for the contract's total", may_be_empty=True),
        DAY, Column("ddvv_kwh", DAY_KWH, "The verified disconnection", aliases=("DDVV", "DDV verificada")),
        Column("measured_kwh", DAY_KWH, "The day's consumption that the ASIC used",
               aliases=("consumo medido", "consumo", "consumo real", "medida")).optional(),
    )),
    _official("official_rd", "The RD that the ASIC verified and paid. It is used only for comparison.",
              ("offer_id", "date"), (
        OFFER, DAY,
        Column("verified_kwh", DAY_KWH, "The verified reduction",
               aliases=("RD verificada", "RDV", "reducción verificada", "energía verificada")),
        Column("payment_cop", decimal("COP", 2, 10**14), "The payment",
               aliases=("pago", "pago COP", "valor pagado", "valor a favor", "remuneración")).optional(),
    )),
    Extract("ddv_2010_activations", "A frontier's days of disconnection under the DDV of 2010.",
            ("ddv_frontier_id", "date"), (
        DDV_FRONTIER, DAY, CONTRACT,
        Column("contracted_kwh", DAY_KWH, "The day's contracted quantity, CDDV", aliases=("CDDV", "kWh contratados")),
        Column("method", choice("baseline", "emergency_plant", "independent_meter"), "How it is verified",
               aliases=("método",)).optional("baseline"),
        Column("price_cop_kwh", PRICE, "The contract's price").optional(),
    )),
    Extract("ddv_meter_readings", "Readings of a frontier's separate DDV meter, under the DDV of 2010.",
            ("ddv_frontier_id", "date"),
            (DDV_FRONTIER, DAY, Column("kwh", DAY_KWH, "What the emergency plant generated, or the load consumed"))),
    Extract("rd_2015_offers", "Hourly quantities offered under the RD of 2015.", ("ddv_frontier_id", "date"),
            (DDV_FRONTIER, DAY, OFFER, MWH)),
    Extract("bills", "Regulated users' billing cycles, for Apagar Paga.", ("user_id", "start_date"),
            (USER, AGENT, START, END, Column("kwh", DAY_KWH, "The cycle's consumption")), rules=(ENDS_AFTER_START,)),
    Extract("six_month_requests", "Users who asked for an Apagar Paga target based on six months of consumption.",
            ("user_id",),
            (USER, Column("note", TEXT, "A remark").optional())),
    Extract("scarcity_prices", "Daily scarcity prices.", ("date",), (
        DAY,
        Column("activation_price_cop_kwh", PRICE, "The activation scarcity price").optional(),
        Column("price_cop_kwh", PRICE, "The scarcity price", aliases=("precio escasez",)).optional(),
    ), in_pieces=True, pieces=("activation_price_cop_kwh", "price_cop_kwh")),
    Extract("capabilities", "The load that each frontier can shed. It is used only by `portfolio` and `prospect`.",
            ("frontier_id",), (
        FRONTIER,
        Column("shed_kw", decimal("kW", 3, 10**8), "The power that it can shed",
               aliases=("kW desconectables", "potencia desconectable", "potencia desconectable kW")).optional(),
        Column("shed_share", decimal("fraction, 0 to 1", 6, 1), "The share of its load that it can shed",
               aliases=("fracción desconectable",)).optional(),
        Column("first_hour", HOUR, "The first hour in which it can shed",
               aliases=("primera hora",)).optional("1"),
        Column("last_hour", HOUR, "The last such hour, included", aliases=("última hora",)).optional("24"),
    ), rules=(
        Rule("(shed_kw IS NULL) = (shed_share IS NULL)", "shed_kw", "the row needs one of shed_kw and shed_share",
             "Fill in one, and leave the other empty"),
        Rule("last_hour < first_hour", "last_hour", "the last hour is before the first",
             "Give hours of one day, from 1 to 24"),
    )),
    Extract("temperatures", "Outdoor temperatures. They are used only by `backtest`.", ("frontier_id", "date"), (
        replace(FRONTIER, meaning="The commercial frontier, or `*` for all with no row of their own"), DAY,
        Column("celsius", replace(decimal("°C, -60 to 60", 2, 60), minimum=-60), "The hour's temperature", hourly=True),
    )),
)
# fmt: on

EXTRACTS: dict[str, Extract] = {extract.kind: extract for extract in DEFINITIONS}

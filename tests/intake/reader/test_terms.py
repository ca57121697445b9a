"""Contracts' terms, exchange rates and customers, as their senders write them."""

from decimal import Decimal

import pytest

TRM = "VALOR,UNIDAD,VIGENCIADESDE,VIGENCIAHASTA\n"
SHARES = "ddv_frontier_id,agent_id,from_date,customer_id,share\n"


def cells(read):
    return [tuple(None if cell is None else str(cell) for cell in row.values()) for row in read.content]


@pytest.mark.parametrize(
    ("name", "content"),
    [
        ("Tasa_de_Cambio_Representativa_del_Mercado-_TRM.csv", f'{TRM}"4,409.15",COP,01/02/2025,03/02/2025\n'),
        ("exchange_rates.csv", f'{TRM}"$4.409,15",COP,01/02/2025,03/02/2025\n'),
        ("32sa-8pi3.csv", f"{TRM.lower()}4409.15,COP,2025-02-01T00:00:00.000,2025-02-03T00:00:00.000\n"),
        ("trm.csv", f"{TRM}4409.15,COP,2025-02-01,2025-02-02\n4409.15,COP,2025-02-02,2025-02-03\n"),
        ("trm.csv", "Fecha;TRM\n01/02/2025;4.409,15\n02/02/2025;4.409,15\n03/02/2025;$ 4.409,15\n"),
    ],
)
def test_a_rate_holds_on_each_day_from_one_date_to_the_other(read, name, content):
    assert cells(read(name, content)) == [(f"2025-02-0{day}", "4409.150000") for day in (1, 2, 3)]


@pytest.mark.parametrize(
    "content",
    [
        "Contrato;Precio de disponibilidad (COP/kWh);Precio disponibilidad (USD/MWh);Penalización (COP/kWh);Reparto\n"
        "C1;30,5;;300;A prorrata\nC2;;US$ 9,5;;\n",
        "contract_id,availability_price_cop_mwh,availability_price_usd_mwh,shortfall_price_cop_kwh,sharing\n"
        "C1,30500,,300,pro_rata\nC2,,9.5,,\n",
    ],
)
def test_terms_are_read_in_spanish_and_in_another_unit(read, content):
    assert cells(read("condiciones.csv", content)) == [
        ("C1", "30.500000", None, "300.000000", "pro_rata"),
        ("C2", None, "9.500000", None, "own_quantity_first"),
    ]


def test_customers_and_shares_are_read_in_spanish_and_as_percentages(read):
    customers = read("clientes.csv", "Agente;Cliente;Razón social;NIT;Correo\nA;007;Café S.A.;900.123.456-7;a@b.co\n")
    assert cells(customers) == [("A", "007", "Café S.A.", "900.123.456-7", "a@b.co")]
    rows = "".join(
        f"{name};A;15/01/2025;007;{part}\n" for name, part in zip("PQR", ("92,5%", "0,5", "100 %"), strict=True)
    )
    shares = read("participaciones.csv", f"Frontera DDV;Agente;Desde;Cliente;Participación\n{rows}")
    assert shares.column("share") == [Decimal("0.925"), Decimal("0.5"), 1]


@pytest.mark.parametrize(
    ("kind", "content", "line", "cause"),
    [
        ("exchange_rates", f"{TRM}4000,COP,03/02/2025,01/02/2025\n", 2, "ends before it starts"),
        ("exchange_rates", f"{TRM}4000,COP,01/02/2025,01/02/2205\n", 2, "holds for over a year"),
        ("exchange_rates", f"{TRM}4000,EUR,01/02/2025,01/02/2025\n", 2, "not a known value"),
        ("exchange_rates", f"{TRM}4000,COP,2025-02-01,2025-02-03\n4001,COP,2025-02-03,2025-02-04\n", 3, "another rate"),
        ("exchange_rates", "date,cop_usd\n2025-02-01,4.409\n", 2, "under 100 pesos"),
        (
            "contract_terms",
            "contract_id,availability_price_cop_kwh,availability_price_usd_mwh\nC,1,1\n",
            2,
            "another in",
        ),
        ("contract_terms", "Contrato;Precio de disponibilidad\nC;30,5\n", 1, "may be the availability_price_cop_kwh"),
        ("contract_terms", "Contrato;Precio\nC;30,5\n", 1, "may be the availability_price_cop_kwh"),
        ("contract_terms", "Contrato;Multa\nC;30,5\n", 1, "shortfall_price_cop_kwh"),
        ("contract_terms", "contract_id,availability_price_usd_kwh\nC,0.01\n", 1, "another currency"),
        ("customer_shares", f"{SHARES}P,A,2025-01-01,K,1.000001\n", 2, "is over 1"),
        ("customer_shares", f"{SHARES}P,A,2025-01-01,K,0.5\nP,A,2025-01-01,L,0.5\n", 3, "another value here"),
    ],
)
def test_what_could_give_a_wrong_amount_is_refused(read, kind, content, line, cause):
    (problem,) = read.refusal(f"{kind}.csv", content).problems
    assert (problem.line, cause in problem.cause) == (line, True), problem

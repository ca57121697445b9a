import pytest

from lineabase.simulation import simulate


@pytest.fixture(scope="session")
def market(tmp_path_factory):
    return simulate(tmp_path_factory.mktemp("market") / "inbox")


@pytest.fixture(scope="session")
def inbox(market):
    return market.files[0].parent

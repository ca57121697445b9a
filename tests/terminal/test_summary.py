from support import altered_marts

from lineabase.terminal.summary import summary
from lineabase.workspace import marts

AT_STN = "update dim_files set is_at_stn = true where file = 'readings_1.csv';"


def lines(source, root, sql):
    workspace = altered_marts(source, root, sql)
    with marts.connect(workspace) as con:
        return summary(workspace, con)


def test_an_ordinary_market_gets_no_warning(settled_original, tmp_path):
    found = lines(settled_original, tmp_path, "")
    assert found["No loss factor"] == found["Offers sent again"] == found["Resting on zeros"] == ""
    assert found["No exchange rate"] == ""


def test_days_priced_in_dollars_with_no_rate_are_named(settled_original, tmp_path):
    unknown = "update fct_contract_lines set provisional_reason = 'missing_exchange_rate'"
    said = lines(settled_original, tmp_path, unknown)["No exchange rate"]
    assert said == "1 day(s) priced in USD have no amount (2024-03-20 to 2024-03-20); load exchange_rates"


def test_aenc_reports_with_no_loss_factor_are_named(settled_original, tmp_path):
    factors = """
        update dim_frontier_periods set loss_factor = 1.02 where frontier_id > 'F05';
        update dim_frontier_periods set factor_load_id = 1 where frontier_id = 'F02'
    """
    said = lines(settled_original, tmp_path, AT_STN + factors)["No loss factor"]
    assert said.startswith("4 frontier(s) (F01, F03, F04...) have aenc reports")


def test_an_offer_whose_repeat_was_not_valid_counts_once(settled_original, tmp_path):
    flags = """insert into fct_review_flags by name
        select 'invalid_repeat' as flag, 'O1' as subject_id, unnest(['D1', 'D2']) as ddv_frontier_id"""
    assert lines(settled_original, tmp_path, flags)["Offers sent again"].startswith("1 were not valid")


def test_outsized_hours_and_results_that_rest_on_zeros_are_counted(settled_original, tmp_path):
    flags = """insert into fct_review_flags (flag, subject) values
        ('hour_out_of_scale', 'frontier'), ('paid_for_zeros', 'contract'), ('official_zero', 'baseline')"""
    found = lines(settled_original, tmp_path, flags)
    assert (found["Hours out of scale"][:5], found["Resting on zeros"][:9]) == ("1 far", "1 payment")

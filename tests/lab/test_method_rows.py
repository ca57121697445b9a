import pytest

from lineabase.lab.method_rows import Adjustment, DayRule, read_methods
from lineabase.workspace.errors import UsageError


def read(tmp_path, content):
    path = tmp_path / "methods.csv"
    path.write_bytes(content if isinstance(content, bytes) else content.encode())
    return read_methods(path, taken={"pjm"})


def test_a_spanish_spreadsheets_csv_with_a_row_for_weekends(tmp_path):
    (method,) = read(
        tmp_path,
        "\ufeffMethod;day_types;last_days;adjustment;adjust_limit\r\nmine;sabado domingo;3;;\r\n"
        "mine;;10;Additive;0,4\r\n;;;;\r\n",
    )
    assert [(row.day_types, row.adjustment) for row in method.rows] == [
        (("sabado", "domingo"), None),
        (("laboral", "festivo"), Adjustment("additive", 4, 2, 0.4)),
    ]
    assert method.rows[0].rule == DayRule("day_class", 3, 365, 1, 0, "all", 3)


@pytest.mark.parametrize(
    ("content", "message"),
    [
        ("", "line 1: method is missing"),
        ("method,last_days,dias\n", "line 1: there is no column 'dias'"),
        ("method,last_days,last_days\n", "last_days is there twice"),
        ("method,last_days\n\na,5,6\n", "line 3: 3 values under 2 columns"),
        ("method,last_days\npjm,5\n", "line 2: method is 'pjm'; a built-in method has that name"),
        ("method,last_days\n<b>,5\n", "method is '<b>'; use up to 40"),
        ("method,last_days\na,\n", "last_days is empty; write a whole number from 1 to 60"),
        ("method,last_days\na,5\na,6\n", "line 3: day_types is empty; an earlier row"),
        ("method,last_days,day_types\na,5,laboral\n", "a has no row for sabado, domingo, festivo"),
        ("method,last_days,day_types\na,5,lunes\n", "write any of laboral"),
        ("method,last_days,keep_days\na,5,4\n", "say which 4 of the 5 days"),
        ("method,last_days,keep_days,keep\na,5,6,highest\n", "keep_days is '6'; write a whole number from 1 to 5"),
        ("method,last_days,keep_days,keep\na,5,4,middle\n", "as many high days as low"),
        ("method,last_days,low_share\na,5,25\n", "such as 0.25 for 25%"),
        ("method,last_days,low_share\na,5,nan\n", "such as 0.25 for 25%"),
        ("method,last_days,adjust_from\na,5,4\n", "or set adjustment"),
        ("method,last_days,adjustment,adjust_to\na,5,additive,0\n", "adjust_to is '0'"),
        ("method,last_days,description\na,5,año\n".encode("cp1252"), "is not UTF-8"),
    ],
)
def test_a_bad_file_is_refused_with_its_line_and_remedy(tmp_path, content, message):
    with pytest.raises(UsageError) as refusal:
        read(tmp_path, content)
    assert message in str(refusal.value)
    assert "methods.csv" in str(refusal.value)

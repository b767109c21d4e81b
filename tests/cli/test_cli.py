import csv
import json
import os
import subprocess
import sys

import pytest

from fairclust.base import HOME
from fairclust.cli import main


@pytest.fixture
def run(tmp_path, monkeypatch, capfd):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "line.json").write_text(
        '{"version": 1, "space": "line", "k": 2, "agents": [0, 1, 2.5], "weights": [3, 1, 3]}'
    )
    (tmp_path / "centers.txt").write_text("0\n2.5\n")
    (tmp_path / "towns.csv").write_text("a;b;c;d\n0;0;5;9\n4;0;1;9\n9;9;2;9\n")

    def run(command):
        status = main(command.split())
        return status, *capfd.readouterr()

    return run


def strict(text):
    return json.loads(text, parse_constant=pytest.fail)


def test_json_has_the_fixed_shape(run):
    status, out, _ = run("audit line.json --centers centers.txt --json")
    result = strict(out)
    assert status == 0
    assert {key: result[key] for key in ("n", "k", "centers", "cost")} == {
        "n": 7,
        "k": 2,
        "centers": [0, 2.5],
        "cost": {"total": 1, "squared": 1, "max": 1},
    }
    assert (
        result["audit"].items()
        >= {"alpha": 1, "beta": 1, "in_core": True, "least_alpha": 1, "least_beta": 1, "coalition": None}.items()
    )


def test_blocked_is_no_error_and_infinity_is_a_string(run):
    status, out, _ = run("solve line.json -k 3 --algorithm line --lambda 1 --no-fill --json")
    audit = strict(out)["audit"]
    assert (status, audit["least_beta"], audit["coalition"]["site"]) == (0, "inf", 2.5)
    assert "Blocked. These 3 people" in run("solve line.json -k 3 --algorithm line --lambda 1 --no-fill")[1]


def test_an_empty_core_is_a_verdict(run):
    status, out, _ = run(f"solve {HOME}/sample_instances/k4.json --algorithm cheapest-fair --json")
    assert (status, strict(out)["no_fair_plan"]["proved"], strict(out)["audit"]["least_beta"]) == (0, True, 2)


def test_flags_correct_the_reading(run):
    flags = (
        "--column x=a --column y=2 --column weight=c --metric manhattan --sites towns.csv --column sites:x=a "
        "--column sites:y=b"
    )
    result = strict(run(f"solve towns.csv -k 1 --algorithm p-median {flags} --json")[1])
    assert (result["n"], result["centers"], result["cost"]["total"]) == (8, [[0, 0]], 40)


@pytest.mark.parametrize(
    ("command", "cause"),
    [
        ("solve line.json -k 0", "k must be at least 1"),
        ("solve line.json -k 4 --sites agents", "only 3 sites"),
        ("solve line.json --alpha 0.5", "alpha"),
        ("solve line.json --algorithm tree", "needs a graph"),
        ("solve missing.csv", "Cannot read missing.csv"),
        ("solve towns.csv", "Give -k"),
        ("solve towns.csv -k 1 --column weight=e", "no column 'e'"),
        ("audit line.json", "--centers"),
        ("audit line.json --centers towns.csv", "4 coordinates"),
        ("experiment --k-from 0", "k must be at least 1"),
    ],
)
def test_bad_input_exits_with_2(run, command, cause):
    status, out, error = run(command)
    assert (status, out) == (2, "") and cause in error


def test_experiment_writes_csv_in_parallel_too(run, tmp_path):
    for jobs in (1, 2):
        assert run(f"experiment --k-from 9 --k-to 10 --seeds 2 --jobs {jobs} -o {jobs}.csv")[0] == 0
    text = (tmp_path / "1.csv").read_text()
    rows = list(csv.DictReader(text.splitlines()))
    assert len(rows) == 16 and text == (tmp_path / "2.csv").read_text()
    assert all(float(row["least_beta"]) >= 1 for row in rows)
    assert {row["cost_ratio"] for row in rows if row["algorithm"] == row["objective"]} == {"1.0"}


def test_published_data_is_not_shipped(run, monkeypatch):
    monkeypatch.delenv("FAIRCLUST_DATA", raising=False)
    assert "cs.joensuu.fi" in run("experiment mopsi")[2]


def test_a_windows_code_page_gets_words_for_symbols(tmp_path):
    (tmp_path / "towns.csv").write_text("name,x,y\nŁódź,0,0\nGenève,5,0\n", encoding="utf-8")
    command = [sys.executable, "-m", "fairclust", "solve", tmp_path / "towns.csv", "-k", "2"]
    out = subprocess.check_output(command, cwd=HOME, env=os.environ | {"PYTHONIOENCODING": "cp1252"}).decode("cp1252")
    assert "Least beta 1 at alpha = 1" in out and "10^-6" in out and "Lódz; Genève" in out and "\\" not in out


def test_the_engine_imports_no_user_interface():
    code = (
        "import sys, fairclust, fairclust.cli; sys.exit(any(name in sys.modules for name in ('streamlit', 'plotly', "
        "'sklearn', 'shapely', 'pyproj')))"
    )
    assert subprocess.run([sys.executable, "-c", code], cwd=HOME, check=False).returncode == 0

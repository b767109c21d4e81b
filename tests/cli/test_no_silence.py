"""No flag or keyword is ignored in silence, and a message calls it what the user does."""

import logging
import shutil
from pathlib import Path

import openpyxl
import pytest

from fairclust import (
    ALGORITHMS,
    CoreFairClustering,
    InputError,
    Instance,
    audit,
    guarantee,
    plot_tradeoff,
    sample,
    save,
    solve,
    steps,
    worst_case,
)
from fairclust.base import terms
from fairclust.cli import main
from fairclust.cli.terms import Flags
from fairclust.ui.terms import Controls

CASES = Path(__file__).parents[1] / "inputs" / "claims"
STREET = Instance.from_dict({"space": "line", "k": 3, "agents": [0, 1, 2, 3, 10, 11, 12, 13, 20, 21, 22, 60]})
TELLING = {"lam": 2, "alpha": 1.5, "beta": 3, "seed": 4, "fill": False, "time_limit": 5, "objective": "kmeans"}
TELLING |= {"progress": lambda share, text: None, "starts": [[0, 10, 20]]}


@pytest.fixture
def run(tmp_path, monkeypatch, capfd):
    monkeypatch.chdir(tmp_path)
    shutil.copy(CASES / "closure.json", "closure.json")
    save(sample("harbour-town"), "town.json")
    (tmp_path / "towns.csv").write_text("town,x,y\nA,0,0\nB,4,0\nC,9,9\n")
    book = openpyxl.Workbook()
    for row in (["town", "x", "y"], ["A", 0, 0], ["B", 4, 0]):
        book.active.append(row)
    book.save("towns.xlsx")
    return lambda command: (main(command.split()), *capfd.readouterr())


@pytest.mark.parametrize("name", [name for name, entry in ALGORITHMS.items() if not entry.obstacle(STREET)])
def test_each_keyword_is_used_or_warned_of(name, caplog):
    solve(STREET, name)
    assert not caplog.records
    solve(STREET, name, **TELLING)
    warned = [record.getMessage().split()[0] for record in caplog.records if record.levelno == logging.WARNING]
    assert warned == [keyword for keyword in TELLING if keyword not in ALGORITHMS[name].uses]


@pytest.mark.parametrize(
    ("call", "warning"),
    [
        (lambda: steps(STREET, "greedy", lam=2), "lam (λ) has no effect on greedy"),
        (lambda: guarantee(STREET, "greedy", lam=2), "lam (λ) has no effect on greedy"),
        (lambda: worst_case(STREET, "greedy", lam=2, time_limit=0.01), "lam (λ) has no effect on greedy"),
        (lambda: worst_case(STREET.replace(keep=[0]), "line", time_limit=0.01), "kept centers are left out"),
        (lambda: plot_tradeoff(STREET, ["line", "greedy"], lam=2, seed=3), "seed has no effect on line and greedy"),
        (lambda: CoreFairClustering(1, lam=2, alpha=2, random_state=3).fit([[0], [1]]), "lam (λ) has no effect"),
        (lambda: solve(STREET.replace(sites="agents", ruled_out=[0]), "p-median", among=[0, 1, 2, 3]), "ruled out"),
    ],
)
def test_other_functions_warn_too(call, warning, caplog):
    call()
    assert len(caplog.records) == 1 and warning in caplog.text


def test_the_worst_case_is_for_the_lambda_that_is_given():
    def least_beta(instance):
        return audit(instance, solve(instance, "line", lam=2, fill=False).centers).least_beta

    worst = worst_case(STREET, "line", lam=2, time_limit=0.3)
    assert least_beta(worst) >= least_beta(STREET) > guarantee(STREET, "line").beta_at(1)
    assert worst.extras["settings"]["lam"] == 2


@pytest.mark.parametrize(
    ("command", "cause"),
    [
        ("report closure.json --share 0.9", "--share needs --within"),
        ("report closure.json --max-load 0", "--max-load must be at least"),
        ("report town.json --focus Poor", "--focus must be a group with people under Income: Low, Middle, High"),
        ("report closure.json --focus Poor", "--focus needs groups"),
        ("report closure.json -k 2 --algorithm greedy --among existing", "greedy cannot keep to a choice of sites"),
        (
            "report closure.json -o a.html --workbook a.html",
            "--workbook would write over a.html, the report",
        ),
        ("report towns.xlsx -k 1 -o towns.html", "would write over towns.xlsx, which this command reads"),
        ("solve towns.csv -k 1 --export towns.csv", "--export would write over towns.csv"),
        ("solve towns.csv -k 1 --export a.json --save a.json", "--save would write over a.json"),
        ("experiment towns.csv -o towns.csv", "--output would write over towns.csv"),
        ("solve closure.json --algorithm fewest", "needs a limit to meet: --within or --max-load"),
    ],
)
def test_flags_that_cannot_be_followed_are_refused_before_anything_is_written(run, command, cause, tmp_path):
    before = {path: path.read_bytes() for path in tmp_path.iterdir()}
    status, out, error = run(command)
    assert (status, out) == (2, "") and cause in error
    assert {path: path.read_bytes() for path in tmp_path.iterdir()} == before


@pytest.mark.parametrize(
    ("command", "warning"),
    [
        ("solve closure.json --lambda 3", "--lambda has no effect on greedy"),
        ("solve closure.json --algorithm p-median --no-fill --alpha 2", "--no-fill has no effect on p-median"),
        ("solve closure.json --time-limit 3", "--time-limit has no effect on greedy"),
        ("solve closure.json -k 2 --algorithm fewest --within 30", "-k has no effect on fewest"),
        ("report closure.json -k 2 --algorithm fewest --within 30", "-k has no effect on fewest"),
        ("report closure.json -k 2 --lambda 3 --seed 2", "--lambda has no effect on p-median"),
        ("report closure.json --no-fill", "have no effect on a plan that is given"),
        ("experiment --k-from 9 --k-to 9 --seeds 1 --objective kmeans --metric manhattan", "no effect: --metric"),
    ],
)
def test_flags_without_effect_are_named(run, command, warning):
    status, _, error = run(command)
    assert status == 0 and warning in error and error.count("no effect") == 1


def test_an_output_that_names_a_workbook_loses_neither_file(run, tmp_path):
    assert run("report closure.json -o board.xlsx")[:2] == (0, "Wrote board.html.\nWrote board.xlsx.\n")
    assert "<html" in (tmp_path / "board.html").read_text(encoding="utf-8") and openpyxl.load_workbook("board.xlsx")


def test_a_report_keeps_to_among_and_converts_what_was_saved(run, tmp_path):
    said = run("report town.json --algorithm fewest --within 30 --share 0.5 --among existing")[2]
    assert "(chosen from today's 3) that brings 50% within 30 min" in said
    save(sample("harbour-town").replace(planning_brief={"question": "today", "within": 15}), "asked.json")
    run("report asked.json --convert h")
    assert "are within 0.25 h" in (tmp_path / "report.html").read_text(encoding="utf-8")


@pytest.mark.parametrize(
    ("language", "message"),
    [
        (terms.Terms(), "share needs `within`"),
        (Flags(), "--share needs --within"),
        (Controls(), "“Must meet the standard, %” needs “Standard”"),
    ],
)
def test_an_error_speaks_its_front_ends_language(language, message):
    with terms.using(language), pytest.raises(InputError, match=message):
        solve(STREET, "p-median", share=0.5)

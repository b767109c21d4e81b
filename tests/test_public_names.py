"""Every public name explains itself, and answers bad arguments with an InputError."""

import dataclasses
import doctest
import inspect
import re

import pytest

import fairclust

NAMES = [name for name in fairclust.__all__ if callable(getattr(fairclust, name))]
FUNCTIONS = [name for name in NAMES if inspect.isfunction(getattr(fairclust, name))]


@pytest.mark.parametrize("name", NAMES)
def test_its_example_runs(name, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    text = inspect.getdoc(getattr(fairclust, name))
    example = doctest.DocTestParser().get_doctest(text, {"fairclust": fairclust}, name, name, 0)
    failed, tried = doctest.DocTestRunner(optionflags=doctest.ELLIPSIS).run(example)
    assert tried and not failed


@pytest.mark.parametrize("name", [*FUNCTIONS, "CoreFairClustering"])
def test_its_arguments_and_result_are_named(name):
    function = getattr(fairclust, name)
    text, signature = inspect.getdoc(function), inspect.signature(function)
    arguments = text.partition("Args:")[2].split("\n\n")[0]
    described = ", ".join(re.findall(r"^    (\w[\w, ]*):", arguments, re.M)).split(", ")
    assert sorted(described) == sorted(signature.parameters)
    assert all(parameter.kind is not parameter.VAR_KEYWORD for parameter in signature.parameters.values())
    assert ("Returns:" in text) == (signature.return_annotation is not None and name in FUNCTIONS)


def sound_arguments(name):
    fields = {"space": "line", "k": 2, "agents": [0, 4, 10], "sites": [0, 4, 10], "costs": [5, 2, 1], "unit": "km"}
    street = fairclust.Instance.from_dict(fields)
    usual = {"instance": street, "centers": [0, 4], "file": [0, 4], "name": "k4", "path": "out.json"}
    usual |= {"parts": {"Car": street, "Bus": street}}
    own = {
        "load": {"k": 1},
        "fewest": {"within": 4},
        "cheapest": {"within": 4},
        "convert": {"unit": "m"},
        "guarantee": {"algorithm": "line"},
        "steps": {"algorithm": "line"},
        "worst_case": {"time_limit": 0.01},
        "write_report": {"path": "out.html"},
    }
    parameters = inspect.signature(getattr(fairclust, name)).parameters
    required = [key for key, parameter in parameters.items() if parameter.default is parameter.empty]
    return {key: usual[key] for key in required if key in usual} | own.get(name, {})


@dataclasses.dataclass
class Stranger:
    pass


@pytest.mark.parametrize("name", FUNCTIONS)
def test_a_wrong_argument_is_an_input_error_or_is_harmless(name, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    function, sound = getattr(fairclust, name), sound_arguments(name)
    function(**sound)
    escaped = []
    for keyword in inspect.signature(function).parameters:
        for wrong in (Stranger(), "nonsense", -1, [Stranger()], {"a": Stranger()}):
            try:
                function(**sound | {keyword: wrong})
            except (fairclust.InputError, fairclust.NoPlan):
                pass
            except Exception as error:
                escaped.append(f"{keyword}={wrong!r}: {error!r}")
    assert not escaped, "\n".join(escaped)

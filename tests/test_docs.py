"""The examples in the README and the docs run as they are written."""

import doctest
import re
import shlex
import shutil

import pytest

from fairclust import ALGORITHMS, Source, __all__, load
from fairclust.base import HOME
from fairclust.cli import main

PAGES = [HOME / "README.md", *sorted((HOME / "docs").rglob("*.md"))]


def blocks(page, language):
    return re.findall(rf"^```{language}(?: (\S+))?\n(.*?)^```", page.read_text(encoding="utf-8"), re.S | re.M)


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.relative_to(HOME).as_posix())
def test_examples(page, tmp_path, monkeypatch, capfd):
    monkeypatch.chdir(tmp_path)
    for folder in ("sample_instances", "examples"):
        shutil.copytree(HOME / folder, folder)
    for name, content in blocks(page, "csv"):
        (tmp_path / name).write_text(content, encoding="utf-8")
    for _, content in blocks(page, "json"):
        for line in content.splitlines():
            assert load(Source("example.json", line.encode())).n > 0

    session = "\n".join(content for _, content in blocks(page, "pycon"))
    examples = doctest.DocTestParser().get_doctest(session, {}, page.name, str(page), 0)
    assert doctest.DocTestRunner(optionflags=doctest.ELLIPSIS).run(examples).failed == 0

    for _, content in blocks(page, "console"):
        for command, expected in re.findall(r"^\$ fairclust (.*)\n((?:[^$].*\n)*)", content, re.M):
            capfd.readouterr()
            assert main(shlex.split(command)) == 0
            assert doctest.OutputChecker().check_output(expected, capfd.readouterr().out, doctest.ELLIPSIS)

    for target in re.findall(r"\]\(([^)#:]+)[)#]", page.read_text(encoding="utf-8")):
        assert (page.parent / target).exists()


def test_every_algorithm_is_documented():
    text = (HOME / "docs" / "model.md").read_text(encoding="utf-8")
    assert [name for name in ALGORITHMS if f"`{name}`" not in text] == []


def test_every_function_is_in_the_tour():
    text = (HOME / "docs" / "api.md").read_text(encoding="utf-8")
    assert [name for name in __all__ if name.islower() and f"`{name}`" not in text] == []

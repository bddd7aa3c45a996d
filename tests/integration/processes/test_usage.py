"""The first things that a newcomer types. None of them needs a database."""

import sys
import tomllib
from pathlib import Path
from unittest.mock import Mock

import pytest

from config import cli
from tests.processes import environment, exdate

PYPROJECT = Path(__file__).parents[3] / "pyproject.toml"


@pytest.fixture
def answer_to(monkeypatch, capsys):
    def answer_to(*arguments):
        monkeypatch.setattr(sys, "argv", ["exdate", *arguments])
        monkeypatch.setattr(cli.signal, "signal", lambda *args: None)
        monkeypatch.setattr(cli.django, "setup", lambda: None)
        cli.main()
        return capsys.readouterr().out

    return answer_to


@pytest.mark.parametrize("arguments", [["--version"], ["version"], ["load", "--version"]])
def test_the_version_is_ours(answer_to, arguments):
    assert answer_to(*arguments) == f"exdate {tomllib.loads(PYPROJECT.read_text())['project']['version']}\n"


@pytest.mark.parametrize("arguments", [[], ["help"], ["--help"], ["-h"]])
def test_help_explains_our_commands_before_it_names_the_others(answer_to, arguments):
    ours, others = answer_to(*arguments).split("From Django")

    assert {"demo", "load", "replay", "serve", "verify_audit"} < set(ours.split())
    assert "Prints a table as CSV." in ours
    assert ("dbshell" in others, "dbshell" in ours) == (True, False)


def test_ctrl_c_says_that_nothing_is_half_written(monkeypatch, capsys):
    monkeypatch.setattr(cli, "_answer", Mock(side_effect=KeyboardInterrupt))
    monkeypatch.setattr(cli.signal, "signal", Mock())

    with pytest.raises(SystemExit, match="130"):
        cli.main()

    assert capsys.readouterr().err == "Interrupted. Nothing is left half written.\n"


def test_help_creates_no_home(tmp_path):
    done = exdate("help", env=environment(EXDATE_HOME=tmp_path / "home"))

    assert done.stdout.startswith("usage: exdate COMMAND")
    assert not (tmp_path / "home").exists()

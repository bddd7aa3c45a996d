"""exdate in an empty environment outside the checkout, with libraries as pyproject.toml alone names them."""

import re
import shutil
import subprocess
import sys
import tomllib
import venv
from pathlib import Path

import pytest

from tests.processes import environment

CHECKOUT = Path(__file__).parents[2]
PROJECT = tomllib.loads((CHECKOUT / "pyproject.toml").read_text())["project"]


def pip(*arguments, cwd):
    command = [sys.executable, "-m", "pip", *map(str, arguments)]
    done = subprocess.run(command, cwd=cwd, env=environment(), capture_output=True, text=True)
    assert done.returncode == 0, done.stdout[-3000:] + done.stderr


def newest_from_a_wheel(folder):
    pip("wheel", "--no-deps", CHECKOUT, cwd=folder)
    return [next(folder.glob("*.whl"))]


def lowest_from_git(folder):
    """The last commit, with each library at exactly its lower bound. One that cannot be met fails here."""
    if not (CHECKOUT / ".git").exists():
        pytest.skip("this is not a git checkout")
    bounds = (re.match(r"([\w-]+)(?:\[.*\])?>=([\d.]+)", library) for library in PROJECT["dependencies"])
    (folder / "lowest.txt").write_text("".join(f"{bound[1]}=={bound[2]}\n" for bound in bounds))
    return ["--constraint", folder / "lowest.txt", f"git+{CHECKOUT.as_uri()}"]


@pytest.fixture(scope="session", params=[newest_from_a_wheel, lowest_from_git])
def installed(request, tmp_path_factory):
    """The path of that environment's `exdate`."""
    folder = tmp_path_factory.mktemp("installed")
    venv.create(root := folder / "environment", symlinks=True)
    pip("--python", root / "bin/python", "install", "--no-compile", *request.param(folder), cwd=folder)
    yield root / "bin/exdate"
    shutil.rmtree(root)

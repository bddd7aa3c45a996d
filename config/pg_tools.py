"""Finds PostgreSQL's client programs: those that come embedded, and those installed on this machine."""

import os
import re
import subprocess
from collections.abc import Iterator
from pathlib import Path
from typing import NamedTuple

from config.postgres import PROGRAMS

# Where the packages of Debian and of Red Hat put each major version.
PACKAGED = ("usr/lib/postgresql/*/bin", "usr/pgsql-*/bin")


class Tool(NamedTuple):
    major_version: int
    is_embedded: bool  # and so built without TLS
    path: Path


def find(program: str) -> list[Tool]:
    """Every copy that runs, the oldest first."""
    paths = dict.fromkeys(folder / program for folder in _folders())
    tools = (Tool(_major_version(path), path.parent == PROGRAMS, path) for path in paths if path.is_file())
    return sorted((tool for tool in tools if tool.major_version), key=lambda tool: tool[:2])


def _folders() -> Iterator[Path]:
    if chosen := os.environ.get("EXDATE_PG_BIN"):
        yield Path(chosen).absolute()
    else:
        for pattern in PACKAGED:
            yield from Path("/").glob(pattern)
        yield from (Path(folder) for folder in os.get_exec_path() if Path(folder).is_absolute())
    yield PROGRAMS


def _major_version(path: Path) -> int:
    try:
        told = subprocess.run([path, "--version"], capture_output=True, text=True, timeout=60).stdout
    except (OSError, subprocess.TimeoutExpired):
        return 0
    return int(found[1]) if (found := re.search(r"\(PostgreSQL\) (\d+)", told)) else 0

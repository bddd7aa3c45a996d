"""What `exdate help` and `exdate --version` print."""

import textwrap
import tomllib
from importlib import metadata
from pathlib import Path

from django.core.management import get_commands, load_command_class

APPS = ("config", "corpactions", "products")
WIDTH = 100


def version() -> str:
    try:
        return metadata.version("exdate")
    except metadata.PackageNotFoundError:  # manage.py in a checkout that was never installed
        project = Path(__file__).parents[1] / "pyproject.toml"
        return str(tomllib.loads(project.read_text())["project"]["version"])


def overview() -> str:
    """Our commands with what they do, then the names of all others. Needs `django.setup()`."""
    commands = dict(sorted(get_commands().items()))
    ours = {name: load_command_class(app, name).help for name, app in commands.items() if app in APPS}
    margin = max(map(len, ours)) + 4
    described = (_wrapped(text, f"  {name}".ljust(margin)) for name, text in ours.items())
    others = _wrapped(", ".join(name for name in commands if name not in ours), "  ")
    return "\n".join(
        [
            "usage: exdate COMMAND [options]",
            "\nCommands:",
            *described,
            "\nFrom Django and other libraries:",
            others,
            "\n`exdate help COMMAND` explains one. `exdate demo` is the place to start.",
        ]
    )


def _wrapped(text: str, lead: str) -> str:
    return textwrap.fill(text, WIDTH, initial_indent=lead, subsequent_indent=" " * len(lead))

import shutil

import pytest

from corpactions.rehearsal.demo import BOOK
from tests.database import migrated_home
from tests.processes import environment, exdate


@pytest.fixture(scope="session")
def replayed(tmp_path_factory):
    """The demo's book of 2008, replayed once through a real worker: its home, and what the replay printed."""
    home = migrated_home(tmp_path_factory.mktemp("a home with spaces"))
    return home, exdate("replay", BOOK, "--until", "2008-12-31", env=environment(EXDATE_HOME=home)).stdout


@pytest.fixture
def rehearsal(replayed, tmp_path):
    """The environment of a copy of that home."""
    shutil.copytree(replayed[0], tmp_path / "home", symlinks=True)
    yield environment(EXDATE_HOME=tmp_path / "home")
    shutil.rmtree(tmp_path / "home")

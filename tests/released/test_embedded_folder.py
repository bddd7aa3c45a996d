"""The very EXDATE_HOME in which release de8c1a6 kept its book, as PostgreSQL left it on the disk."""

import shutil

import pytest

from tests.processes import environment, exdate
from tests.released.conftest import FACTS, RELEASE


@pytest.mark.filterwarnings("ignore:Python 3.14 will, by default, filter")
@pytest.mark.slow
def test_it_opens_and_migrates_by_itself(tmp_path):
    shutil.unpack_archive(RELEASE / "home.tar.xz", tmp_path)
    (tmp_path / "home/postgres").chmod(0o700)

    done = exdate("verify_audit", "--head", FACTS["head"], env=environment(EXDATE_HOME=tmp_path / "home"))

    assert done.stdout.startswith("intact")

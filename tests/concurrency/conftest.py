import pytest


@pytest.fixture
def desk(committed_desk):
    return committed_desk

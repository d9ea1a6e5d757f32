import pytest

from guidance.onboard import GuidanceTask
from tests.guidance.onboard.executive import Clock
from tests.support import example


@pytest.fixture
def clock():
    return Clock()


@pytest.fixture
def task(clock):
    task = GuidanceTask(example(), clock)
    list(task.prepare())
    return task

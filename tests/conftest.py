"""What keeps the suite quick."""

import gc
import os
import shutil
from pathlib import Path

import pytest

_MEMORY = Path("/dev/shm")
_SMALL_SAMPLES = {
    "rmdesk.planning.shops.fixed.dynamic._SCENARIOS": 4,
    "rmdesk.planning.shops.congested.release_planning._MOST_RUNS": 6,
    "rmdesk.planning.shops.scheduled.options._EFFORT": 100_000,
    "rmdesk.planning.shops.scheduled.planner._BACKLOG": 500_000,
    "rmdesk.planning.shops.scheduled.planner._TROUBLE": 500_000,
    "rmdesk.planning.shops.scheduled.planner._MORNING": 200_000,
    "rmdesk.simulation.fitting._EFFORT_PER_GROUP": 50_000,
    "rmdesk.simulation.stress._MOST_RUNS": 40,
}


def pytest_configure():
    # Each process would start a thread for each core, and these spin while they wait.
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
    # Every save waits for the disk, unless its folder is in memory.
    is_roomy = os.access(_MEMORY, os.W_OK) and shutil.disk_usage(_MEMORY).free > 2 * 10**9
    if is_roomy and os.name == "posix" and not os.statvfs(_MEMORY).f_flag & os.ST_NOEXEC:
        os.environ.setdefault("PYTEST_DEBUG_TEMPROOT", str(_MEMORY))


@pytest.fixture(scope="session", autouse=True)
def _one_core():
    """The other cores have tests of their own. A test of threads or processes asks for them itself."""
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(os, "cpu_count", lambda: 1)
        yield


@pytest.fixture(scope="module", autouse=True)
def _survivors_stay():
    """No collection need look again through what was imported, or has outlived an earlier file's tests."""
    gc.collect()
    gc.freeze()


@pytest.fixture(scope="module")
def small_samples():
    """Fewer scenarios, moves and simulated runs, for tests of what must hold however good they are."""
    with pytest.MonkeyPatch.context() as patch:
        for name, size in _SMALL_SAMPLES.items():
            patch.setattr(name, size)
        yield

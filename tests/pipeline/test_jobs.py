import subprocess
import sys

import pytest
from support import cluster_tasks as tasks
from support.waiting import is_running, wait_until

from jikkyo.base.errors import InputError, JikkyoError
from jikkyo.pipeline.jobs import LocalMapper


@pytest.fixture(scope="module")
def jobs():
    with LocalMapper(2) as mapper:
        yield mapper


def test_results_come_in_order(jobs):
    assert list(jobs.map("", tasks.square, [(n,) for n in range(30)])) == [n * n for n in range(30)]


def test_a_task_returns_to_the_same_worker(jobs):
    first = list(jobs.map("", tasks.process_id, [()] * 5))
    assert len(set(first)) == 2
    assert list(jobs.map("", tasks.process_id, [()] * 5)) == first


def test_warnings_and_errors_reach_the_parent(jobs, caplog):
    list(jobs.map("", tasks.warn, [("100% clipped",)]))
    assert caplog.messages == ["100% clipped"]
    with pytest.raises(InputError, match=r"game\.tsv:3: bad row"):
        list(jobs.map("", tasks.refuse, [("game.tsv",)]))


def test_a_killed_worker_is_reported(tmp_path):
    with pytest.raises(JikkyoError, match="killed"), LocalMapper(2) as jobs:
        list(jobs.map("", tasks.killed_at_first, [(tmp_path / "tally", 1)]))


def test_workers_end_with_a_killed_parent(tmp_path, importable_tasks):
    started = tmp_path / "started"
    program = (
        "import pathlib, sys; from support.cluster_tasks import linger;"
        "from jikkyo.pipeline.jobs import LocalMapper;"
        "list(LocalMapper(2).map('', linger, [(pathlib.Path(sys.argv[1]),)]))"
    )
    with subprocess.Popen([sys.executable, "-c", program, started]) as parent:
        wait_until(started.exists)
        parent.kill()
    wait_until(lambda: not is_running(started.read_text()), seconds=30)

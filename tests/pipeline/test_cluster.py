import os
import shlex
import signal
import sys
import threading

import pytest
from support import cluster_tasks as tasks
from support.waiting import is_running, wait_until

from jikkyo.base.errors import InputError, JikkyoError
from jikkyo.pipeline.cluster import ClusterMapper
from jikkyo.pipeline.launchers import ClusterSettings, find_launcher


@pytest.fixture(params=["launcher", "run.pl", "slurm"])
def command(request, launcher_script):
    if request.param == "slurm":
        request.getfixturevalue("slurm")
        return "slurm"
    if request.param == "run.pl":
        kaldi = request.getfixturevalue("kaldi_env")["KALDI_ROOT"]
        return f"{kaldi}/egs/wsj/s5/utils/parallel/run.pl"
    return str(launcher_script)


@pytest.fixture
def folder(tmp_path):
    return tmp_path / "it's a JOB 実況 100%"


@pytest.fixture
def start(command, folder, importable_tasks, monkeypatch):
    """Makes the mapper afresh, as a rerun would."""
    monkeypatch.setenv("LANG", "C")

    def start(**settings):
        settings = ClusterSettings(memory="200M", time="5:00", **settings)
        mapper = ClusterMapper(find_launcher(command, settings))
        mapper.begin(folder / "scratch", folder / "log")
        return mapper

    return start


def test_results_come_in_order_and_each_log_opens_with_its_command(start, folder):
    assert list(start().map("square", tasks.square, [(1,), (2,), (3,)])) == [1, 4, 9]
    lines = (folder / "log/001-square/task.2.log").read_text().splitlines()
    assert lines[0].startswith("# ")
    command = next(shlex.split(line[2:]) for line in lines if sys.executable in line)
    assert command[-2:] == [str(folder / "scratch/.jobs/001-square"), "2"]


def test_a_killed_task_is_retried_once_and_a_rerun_redoes_only_what_is_missing(start, tmp_path):
    calls = [(tmp_path / "sound", 0), (tmp_path / "flaky", 1), (tmp_path / "broken", 2)]
    with pytest.raises(JikkyoError, match=r"(?s)1 task.*task\.3\.log.*last words"):
        list(start().map("work", tasks.killed_at_first, calls))
    assert list(start().map("work", tasks.killed_at_first, calls)) == ["sound", "flaky", "broken"]
    assert [path.read_text() for path, _ in calls] == ["x", "xx", "xxx"]


def test_ctrl_c_cancels_the_jobs(start, tmp_path):
    started = tmp_path / "started"

    def interrupt():
        wait_until(started.exists)
        os.kill(os.getpid(), signal.SIGINT)

    previous = signal.signal(signal.SIGINT, signal.default_int_handler)
    threading.Thread(target=interrupt, daemon=True).start()
    with pytest.raises(KeyboardInterrupt):
        list(start().map("linger", tasks.linger, [(started,)]))
    signal.signal(signal.SIGINT, previous)
    wait_until(lambda: not is_running(started.read_text()), seconds=60)


@pytest.mark.parametrize("command", ["slurm"], indirect=True)
def test_a_refused_submission_shows_slurms_reason(start):
    with pytest.raises(JikkyoError, match=r"(?i)invalid partition"):
        list(start(partition="absent").map("square", tasks.square, [(1,)]))


@pytest.mark.parametrize("command", ["launcher"], indirect=True)
def test_bad_input_found_by_a_task_is_still_bad_input(start):
    with pytest.raises(InputError, match=r"game\.tsv:3: bad row"):
        list(start().map("read", tasks.refuse, [("game.tsv",)]))


def test_an_absent_launcher_is_refused():
    with pytest.raises(InputError, match=r"cannot find the program no-such\.pl"):
        find_launcher("no-such.pl --mem 2G", ClusterSettings())

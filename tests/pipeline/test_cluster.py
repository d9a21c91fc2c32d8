import os
import shlex
import signal
import subprocess
import sys
import time
from pathlib import Path

import pytest
from support import cluster_tasks as tasks
from support.cluster_tasks import cluster
from support.waiting import is_running, wait_until

from jikkyo.base.errors import InputError, JikkyoError
from jikkyo.pipeline.cluster.launchers import find_launcher
from jikkyo.pipeline.cluster.settings import ClusterSettings

pytestmark = pytest.mark.usefixtures("importable_tasks")
on_slurm = pytest.mark.parametrize("command", ["slurm"], indirect=True)
on_launcher = pytest.mark.parametrize("command", ["launcher"], indirect=True)


@pytest.fixture(params=["launcher", "slurm", "slurm.pl"])
def command(request, launcher_script):
    if request.param == "launcher":
        return str(launcher_script)
    if request.param == "slurm.pl":
        scripts = Path(os.environ.get("KALDI_SCRIPTS", ""))
        if not (scripts / "slurm.pl").exists():
            pytest.skip("needs Kaldi's utils/parallel, which conda lacks: set KALDI_SCRIPTS")
    request.getfixturevalue("slurm")
    return "slurm" if request.param == "slurm" else str(scripts / "slurm.pl")


@pytest.fixture(autouse=True)
def site(tmp_path, monkeypatch):
    """Where the user stands, with the site's own files."""
    folder = tmp_path / "my site"
    (folder / "conf").mkdir(parents=True)
    (folder / "path.sh").write_text("export FROM_PATH_SH=yes\n")
    (folder / "conf/slurm.conf").write_text(
        "command sbatch --export=PATH -p site\noption mem=* --mem $0\n"
    )
    monkeypatch.chdir(folder)
    monkeypatch.setenv("LANG", "C")


@pytest.fixture
def root(tmp_path):
    (root := tmp_path / "it's a JOB@実況 100%j").mkdir()
    return root


@pytest.fixture
def hold(root, command):
    """Starts a run whose tasks wait for the file `go`."""
    runs = []

    def hold(count):
        code = "import sys, support.cluster_tasks as tasks; tasks.hold(*sys.argv[1:])"
        pipes = {"stdout": subprocess.PIPE, "stderr": subprocess.PIPE, "text": True}
        runs.append(
            subprocess.Popen([sys.executable, "-c", code, root, command, str(count)], **pipes)
        )
        return runs[-1]

    yield hold
    (root / "go").touch()
    for run in runs:
        run.terminate()
        run.communicate()


def starts(root, number):
    """The process, node and job of each start of a held task."""
    file = root / f"starts.{number}"
    return [line.split() for line in file.read_text().splitlines()] if file.exists() else []


def test_a_map_runs_where_the_user_stands_with_any_path(command, root, tmp_path, monkeypatch):
    monkeypatch.setenv("KALDI_ROOT", "/opt/it's kaldi")
    names = [("KALDI_ROOT",), ("FROM_PATH_SH",), ("SLURM_JOB_PARTITION",)]
    with cluster(root, command) as mapper:
        assert list(mapper.map("square", tasks.square, [(1,), (2,), (3,)])) == [1, 4, 9]
        kaldi, from_path, partition = mapper.map("variables", tasks.variable, names)
    assert kaldi == "/opt/it's kaldi"
    assert from_path == (None if command == "slurm" else "yes")
    assert partition == {"slurm": "p", "slurm.pl": "site"}.get(Path(command).name)
    first_line = (root / "log/001-square/task.2.log").read_text().splitlines()[0]
    assert shlex.split(first_line[2:])[-2:] == [str(root / "scratch/.tasks/001-square"), "2"]
    assert not [*tmp_path.rglob(".jikkyo-*"), *root.glob(".cluster/*")]


def test_killed_tasks_are_retried_once_and_a_rerun_redoes_only_what_is_missing(command, root):
    failures = {"sound": 0, "flaky": 1, "fine": 0, "shaky": 1, "broken": 2}
    calls = [(root / name, count) for name, count in failures.items()]
    expected = r"(?s)1 task.*task\.5\.log.*last words.*killed by signal 9"
    with pytest.raises(JikkyoError, match=expected), cluster(root, command) as mapper:
        list(mapper.map("work", tasks.killed_at_first, calls))
    with cluster(root, command) as mapper:
        assert list(mapper.map("work", tasks.killed_at_first, calls)) == list(failures)
    assert [path.read_text() for path, _ in calls] == ["x", "xx", "x", "xx", "xxx"]


@pytest.mark.parametrize(
    ("command", "name"),
    [("launcher", "SIGINT"), ("launcher", "SIGHUP"), ("slurm", "SIGTERM"), ("slurm.pl", "SIGHUP")],
    indirect=["command"],
)
def test_a_signal_cancels_running_and_queued_jobs(hold, root, command, name, request):
    run = hold(5)
    wait_until(lambda: starts(root, 0))
    run.send_signal(signal.Signals[name])
    assert run.wait(60) in (128 + signal.Signals[name], -signal.SIGINT)
    assert not any(is_running(start[0]) for n in range(5) for start in starts(root, n))
    if "slurm" in Path(command).name:
        slurm = request.getfixturevalue("slurm")
        assert not slurm.run("squeue", "-ht", "pending,running")


def test_a_rerun_after_sigkill_waits_for_what_is_still_running(hold, root):
    run = hold(4)
    wait_until(lambda: all(starts(root, number) for number in range(3)))
    run.kill()
    rerun = hold(4)
    assert "that a killed run left running" in rerun.stderr.readline()
    (root / "go").touch()
    assert rerun.communicate(timeout=90)[0] == "0 1 2 3\n"
    assert [len(starts(root, number)) for number in range(4)] == [1, 1, 1, 1]


@on_slurm
def test_a_hundred_passes_cost_one_array(command, root, slurm):
    with cluster(root, command) as mapper:
        processes = {
            each for _ in range(100) for each in mapper.map("pass", tasks.process_id, [()] * 3)
        }
    assert slurm.accepted() == ["1-3"]
    assert len(processes) <= 3


@on_slurm
def test_arrays_shrink_to_the_sites_limits(command, root, slurm, caplog):
    slurm.limit(4)
    with cluster(root, command) as mapper:
        squares = list(mapper.map("square", tasks.square, [(n,) for n in range(300)]))
    assert squares == [n * n for n in range(300)]
    assert slurm.accepted() == ["1-3"]
    assert "AssocMaxSubmitJobLimit" in caplog.text


@on_slurm
def test_a_refusal_is_reported_as_one(command, root):
    expected = r"(?is)scheduler refused.*invalid partition"
    with pytest.raises(JikkyoError, match=expected), cluster(root, command, partition="no") as jobs:
        list(jobs.map("square", tasks.square, [(1,), (2,)]))


@on_slurm
def test_a_lost_node_and_a_requeue_cost_only_their_own_tasks(hold, root, slurm):
    run = hold(3)
    wait_until(lambda: all(starts(root, number) for number in range(3)))
    slurm.cut_power(starts(root, 0)[0][1])
    slurm.run("scontrol", "requeue", starts(root, 1)[0][2])
    wait_until(lambda: not is_running(starts(root, 1)[0][0]))
    (root / "go").touch()
    assert run.communicate(timeout=90)[0] == "0 1 2\n"
    assert [len(starts(root, number)) for number in range(3)] == [2, 2, 1]


@on_launcher
def test_a_worker_that_wakes_after_it_was_given_up_stops_its_task(hold, root):
    run = hold(1)
    wait_until(lambda: starts(root, 0))
    task = starts(root, 0)[0][0]
    worker = int(Path(f"/proc/{task}/stat").read_text().rpartition(")")[2].split()[1])
    os.kill(worker, signal.SIGSTOP)
    wait_until(lambda: len(starts(root, 0)) == 2)
    os.kill(worker, signal.SIGCONT)
    wait_until(lambda: not is_running(task))
    (root / "go").touch()
    assert run.communicate(timeout=90)[0] == "0\n"


@on_launcher
def test_a_task_that_outlasts_every_job_ends_the_run(command, root):
    expected = r"lost their job 3 times, perhaps to cluster\.time"
    with pytest.raises(JikkyoError, match=expected), cluster(root, command) as mapper:
        list(mapper.map("long", tasks.end_the_job, [()]))


@on_launcher
def test_idle_workers_leave_and_others_are_called(command, root):
    with cluster(root, command, idle_seconds=0.5) as mapper:
        (first,) = mapper.map("one", tasks.process_id, [()])
        wait_until(lambda: not is_running(first))
        time.sleep(0.2)
        assert list(mapper.map("two", tasks.square, [(3,)])) == [9]


@on_launcher
def test_jobs_that_cannot_start_show_their_log(command, root, monkeypatch):
    monkeypatch.setattr(sys, "executable", "/not/on/this/node")
    expected = r"(?s)ended before they took a task.*/not/on/this/node"
    with pytest.raises(JikkyoError, match=expected), cluster(root, command) as mapper:
        list(mapper.map("square", tasks.square, [(1,)]))


@on_launcher
def test_bad_input_found_by_a_task_is_still_bad_input(command, root):
    with pytest.raises(InputError, match=r"game\.tsv:3: bad row"), cluster(root, command) as mapper:
        list(mapper.map("read", tasks.refuse, [("game.tsv",)]))


@pytest.mark.parametrize(("given", "meant"), [(4000, "4000M"), ("2gb", "2G"), ("512M", "512M")])
def test_memory_and_time_are_read_as_slurm_reads_them(given, meant):
    settings = ClusterSettings(memory=given, time=120, partition=7)
    assert (settings.memory, settings.time, settings.partition) == (meant, "120", "7")


def test_an_absent_launcher_is_refused():
    with pytest.raises(InputError, match=r"cannot find the program no-such\.pl"):
        find_launcher("no-such.pl --mem 2G", ClusterSettings())

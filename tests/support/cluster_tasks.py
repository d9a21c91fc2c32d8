"""Tasks that misbehave on demand. They are a module of their own so that jobs can import them."""

import logging
import os
import signal
import time
from collections import defaultdict
from contextlib import contextmanager
from pathlib import Path

from support.waiting import wait_until

from jikkyo.base.errors import InputError
from jikkyo.pipeline.cluster.launchers import find_launcher
from jikkyo.pipeline.cluster.mapper import ClusterMapper
from jikkyo.pipeline.cluster.settings import ClusterSettings
from jikkyo.pipeline.cluster.workers import open_workers, wait_for_killed_runs


def square(number):
    return number * number


def process_id():
    return os.getpid()


def warn(message):
    logging.getLogger("jikkyo.test").warning(message)


def refuse(path):
    raise InputError("bad row", path, 3)


def killed_at_first(tally, failures):
    """Dies as a task does when memory runs out, on its first `failures` calls."""
    with tally.open("a") as stream:
        stream.write("x")
    if tally.stat().st_size <= failures:
        print("last words", flush=True)
        os.kill(os.getpid(), signal.SIGKILL)
    return tally.name


def linger(started):
    started.with_suffix(".new").write_text(str(os.getpid()))
    started.with_suffix(".new").rename(started)
    time.sleep(120)


def end_the_job():
    """As the scheduler does at the time limit."""
    os.kill(os.getppid(), signal.SIGTERM)
    time.sleep(60)


def variable(name):
    return os.environ.get(name)


def held(folder, number):
    """Notes each start, with its process, node and job, and waits for the file `go`."""
    job = "{SLURM_ARRAY_JOB_ID}_{SLURM_ARRAY_TASK_ID}".format_map(defaultdict(str, os.environ))
    with (folder / f"starts.{number}").open("a") as stream:
        print(os.getpid(), os.environ.get("SLURMD_NODENAME"), job, file=stream)
    wait_until((folder / "go").exists, 200)
    return number


@contextmanager
def cluster(root, command, **settings):
    """A mapper, set up as a run sets it up."""
    settings = ClusterSettings(**{"memory": 200, "time": 5, **settings})
    wait_for_killed_runs(root, settings)
    with open_workers(root, find_launcher(command, settings), settings) as workers:
        mapper = ClusterMapper(workers)
        mapper.begin(root / "scratch", root / "log")
        yield mapper


def hold(root, command, count):
    """A run to send signals to."""
    logging.basicConfig(level=logging.INFO)
    signal.signal(signal.SIGINT, signal.default_int_handler)
    with cluster(Path(root), command, lost_seconds=8) as mapper:
        print(*mapper.map("hold", held, [(Path(root), n) for n in range(int(count))]))

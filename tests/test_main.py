import os
import subprocess
import sys

PROBE = """
import atexit, os
os.sched_setaffinity(0, [min(os.sched_getaffinity(0))])
from jikkyo.cli.main import main
from jikkyo.pipeline.jobs import LocalMapper
atexit.register(lambda: print(LocalMapper().jobs, os.environ["OPENBLAS_NUM_THREADS"]))
main()
"""


def test_jobs_follow_the_affinity_mask_and_have_one_blas_thread():
    environment = os.environ | {"OPENBLAS_NUM_THREADS": "64"}
    command = [sys.executable, "-c", PROBE, "--version"]
    done = subprocess.run(command, env=environment, capture_output=True, text=True, check=True)
    assert done.stdout.splitlines()[-1] == "1 1"

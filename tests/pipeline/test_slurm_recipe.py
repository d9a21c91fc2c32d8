"""The tiny recipe on a real Slurm that limits submissions, loses a node and requeues a job."""

import subprocess

from support.runs import given, run_command
from support.waiting import wait_until


def test_slurm_gives_the_same_results_as_a_local_run(tiny_work, slurm, tmp_path):
    work = tmp_path / "JOB 実験"
    slurm.limit(3)
    options = ["--cmd=slurm", "--set=cluster.lost_seconds=10", "--set=cluster.time=30"]
    with (tmp_path / "said").open("w+") as said:
        run = subprocess.Popen(run_command(work, *given(tiny_work), *options), stderr=said)

        def job_in_mid_task(stage):
            def running():
                assert run.poll() is None, (tmp_path / "said").read_text()
                return any(work.glob(f"log/{stage}/**/task.*")) and [
                    *work.glob(".cluster/*/*.order")
                ]

            wait_until(running, 600)
            return slurm.run("squeue", "-hrt", "running", "-o", "%i %N")[:2]

        try:
            slurm.run("scontrol", "requeue", job_in_mid_task("acoustic")[0])
            node = job_in_mid_task("lattices")[1]
            slurm.cut_power(node)
            slurm.run("scontrol", "update", f"nodename={node}", "state=down", "reason=lost")
            assert run.wait(700) == 0, (tmp_path / "said").read_text()
        finally:
            run.kill()
    for name in ("acoustic/excited/final.mdl", "results.tsv"):
        assert (work / name).read_bytes() == (tiny_work / name).read_bytes()
    assert len(list(work.glob("log/**/task.1.log"))) > 50 > 5 * len(slurm.accepted())
    assert not slurm.run("squeue", "-ht", "pending,running")

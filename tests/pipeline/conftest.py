import os
import shutil
import socket
import subprocess
import tempfile
from pathlib import Path

import pytest
from support.waiting import wait_until

SLURM_CONF = """\
ClusterName=test
SlurmctldHost=localhost(127.0.0.1)
SlurmctldPort={ports[0]}
SlurmdPort={ports[1]}
SlurmUser=root
AuthInfo=socket={home}/munge.socket
CommunicationParameters=NoInAddrAny,NoCtldInAddrAny
StateSaveLocation={home}/state
SlurmdSpoolDir={home}/spool
SlurmctldPidFile={home}/slurmctld.pid
SlurmdPidFile={home}/slurmd.pid
MailProg=/bin/true
MpiDefault=none
ProctrackType=proctrack/linuxproc
TaskPlugin=task/none
SelectType=select/cons_tres
SelectTypeParameters=CR_CPU
SchedulerParameters=batch_sched_delay=0,sched_interval=1
SlurmdParameters=config_overrides
NodeName=n1 NodeHostname=localhost NodeAddr=127.0.0.1 CPUs=2 RealMemory=4000
PartitionName=p Nodes=n1 Default=YES State=UP
"""


def free_ports():
    with socket.create_server(("127.0.0.1", 0)) as a, socket.create_server(("127.0.0.1", 0)) as b:
        return a.getsockname()[1], b.getsockname()[1]


@pytest.fixture(scope="session")
def slurm_cluster():
    """A private one-node Slurm on loopback. Yields its slurm.conf."""
    if os.geteuid() != 0 or not all(map(shutil.which, ("munged", "slurmctld", "slurmd", "sbatch"))):
        pytest.skip("needs Slurm and munge, and root to start them")
    with tempfile.TemporaryDirectory(ignore_cleanup_errors=True) as name:  # short, for the sockets
        home = Path(name)
        (home / "slurm.conf").write_text(SLURM_CONF.format(home=home, ports=free_ports()))
        (home / "munge.key").write_bytes(os.urandom(128))
        (home / "munge.key").chmod(0o600)
        environment = {**os.environ, "SLURM_CONF": str(home / "slurm.conf")}
        daemons = []

        def start(*command):
            with (home / f"{command[0]}.out").open("w") as out:
                daemons.append(subprocess.Popen(command, env=environment, stdout=out, stderr=out))

        def is_idle():
            states = subprocess.run(["sinfo", "-ho", "%T"], env=environment, capture_output=True)
            return states.stdout.strip() == b"idle"

        try:
            files = [f"--{kind}-file={home}/munge.{kind}" for kind in ("key", "pid", "seed")]
            start("munged", "--foreground", "--force", f"--socket={home}/munge.socket", *files)
            wait_until((home / "munge.socket").exists)
            start("slurmctld", "-D")
            start("slurmd", "-D", "-N", "n1")
            wait_until(is_idle)
            yield home / "slurm.conf"
        finally:
            for daemon in reversed(daemons):
                daemon.terminate()
                daemon.wait(30)


@pytest.fixture
def slurm(slurm_cluster, monkeypatch):
    monkeypatch.setenv("SLURM_CONF", str(slurm_cluster))


@pytest.fixture
def importable_tasks(monkeypatch):
    monkeypatch.setenv("PYTHONPATH", str(Path(__file__).parents[1]), prepend=os.pathsep)


@pytest.fixture
def launcher_script():
    return Path(__file__).parents[1] / "support" / "launcher.sh"

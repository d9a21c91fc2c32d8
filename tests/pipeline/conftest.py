import os
import shutil
import tempfile
from pathlib import Path

import pytest
from support.slurm import Slurm


@pytest.fixture(scope="session")
def slurm_cluster():
    if os.geteuid() != 0 or not all(map(shutil.which, ("munged", "slurmctld", "slurmd", "sbatch"))):
        pytest.skip("needs Slurm and munge, and root to start them")
    with tempfile.TemporaryDirectory(ignore_cleanup_errors=True) as name:  # short, for the sockets
        cluster = Slurm(Path(name))
        try:
            cluster.start()
            yield cluster
        finally:
            cluster.stop()


@pytest.fixture
def slurm(slurm_cluster, monkeypatch):
    monkeypatch.setenv("SLURM_CONF", str(slurm_cluster.conf))
    yield slurm_cluster
    slurm_cluster.reset()


@pytest.fixture
def importable_tasks(monkeypatch):
    monkeypatch.setenv("PYTHONPATH", str(Path(__file__).parents[1]), prepend=os.pathsep)


@pytest.fixture
def launcher_script():
    return Path(__file__).parents[1] / "support" / "launcher.sh"

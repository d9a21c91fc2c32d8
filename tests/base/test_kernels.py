"""The cache of compiled kernels, as separate processes meet it."""

import os
import subprocess
import sys

import pytest

INNER = """
from jikkyo.base.kernels import kernel
@kernel
def inner(x):
    return x + {}
"""
OUTER = """
import sys
from inner import inner
from jikkyo.base.kernels import kernel
@kernel
def outer(x):
    return 2 * inner(x)
print(outer(float(sys.argv[1]) if "." in sys.argv[1] else int(sys.argv[1])), end=" ")
print("compiled" if outer.dispatcher.stats.cache_misses else "cached")
"""


@pytest.fixture
def run(tmp_path):
    (tmp_path / "inner.py").write_text(INNER.format(1))
    (tmp_path / "outer.py").write_text(OUTER)
    inherited = {name: value for name, value in os.environ.items() if name != "NUMBA_CACHE_DIR"}

    def run_at_once(*arguments, **environment):
        options = {"env": inherited | environment, "stdout": subprocess.PIPE, "text": True}
        jobs = [
            subprocess.Popen([sys.executable, "-B", tmp_path / "outer.py", argument], **options)
            for argument in arguments
        ]
        return sorted(job.communicate()[0].strip() for job in jobs)

    return run_at_once


def test_jobs_that_start_at_once_compile_each_signature_once(run):
    expected = ["4 cached", "4 compiled", "5.0 cached", "5.0 compiled"]
    assert run("1", "1.5", "1", "1.5") == expected


def test_a_changed_callee_or_a_damaged_file_is_compiled_again(run, tmp_path):
    assert run("1") == ["4 compiled"]
    (tmp_path / "inner.py").write_text(INNER.format(2))
    assert run("1") == ["6 compiled"]
    (stored,) = tmp_path.glob("__pycache__/*outer-*.kernel")
    stored.write_bytes(stored.read_bytes()[:-100])
    assert run("1") == ["6 compiled"]


def test_a_read_only_install_without_a_home_still_caches(run, tmp_path):
    (tmp_path / "__pycache__").touch()  # unlike a mode, this stops root too
    places = {"XDG_CACHE_HOME": str(tmp_path / "__pycache__"), "TMPDIR": str(tmp_path)}
    assert run("1", **places) + run("1", **places) == ["4 compiled", "4 cached"]

import fcntl
import os
from pathlib import Path

os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")

import pytest
from click.testing import CliRunner
from hypothesis import settings
from support.runs import run_recipe

from jikkyo.cli.main import cli
from jikkyo.kaldi.programs import search_path

settings.register_profile("quick", max_examples=40, deadline=None, derandomize=True, database=None)
settings.register_profile("fuzz", max_examples=3000, deadline=None, database=None)
settings.load_profile("quick")


# What CI does not install: the public corpora, Kaldi's source tree, and KenLM's two programs.
MAY_BE_MISSING = ("JIKKYO_SHARED", "recipe scripts", "KALDI_SCRIPTS", "needs query", "needs lmplz")


def pytest_addoption(parser):
    parser.addoption("--require-peers", action="store_true", help="fail in place of skipping")


def _fail_if_skipped(report, config):
    if config.getoption("require_peers") and report.skipped and not hasattr(report, "wasxfail"):
        reason = report.longrepr[2]
        if not any(excuse in reason for excuse in MAY_BE_MISSING):
            report.outcome, report.longrepr = "failed", f"--require-peers allows no skip. {reason}"
    return report


@pytest.hookimpl(wrapper=True)
def pytest_runtest_makereport(item):
    return _fail_if_skipped((yield), item.config)


@pytest.hookimpl(wrapper=True)
def pytest_make_collect_report(collector):
    return _fail_if_skipped((yield), collector.config)


def pytest_collection_modifyitems(items):
    """Tests that mostly wait for Slurm go first, so that the others run meanwhile."""
    items.sort(key=lambda item: item.path.name not in ("test_cluster.py", "test_slurm_recipe.py"))


@pytest.fixture(scope="session")
def shared():
    """The folder of public corpora and Kaldi's reference files, which is not in the repository."""
    folder = Path(os.environ.get("JIKKYO_SHARED", Path(__file__).parents[2] / "shared"))
    if not (folder / "corpora").is_dir():
        pytest.skip("needs the public corpora: set JIKKYO_SHARED")
    return folder


@pytest.fixture(scope="session")
def kaldi_env():
    """An environment with Kaldi's programs on PATH."""
    if "KALDI_ROOT" not in os.environ:
        pytest.skip("needs Kaldi: set KALDI_ROOT")
    return {**os.environ, "PATH": search_path()}


@pytest.fixture(scope="session")
def kaldi_scripts(kaldi_env):
    """Kaldi's `egs/wsj/s5`, which only a source tree has."""
    folder = Path(kaldi_env["KALDI_ROOT"], "egs/wsj/s5")
    if not folder.is_dir():
        pytest.skip("needs Kaldi's recipe scripts: set KALDI_ROOT to a built source tree")
    return folder


@pytest.fixture
def jikkyo():
    """Runs the command in this process. The result has `exit_code`, `stdout` and `stderr`."""

    def run(*arguments, input=None):
        return CliRunner().invoke(cli, list(map(str, arguments)), input, catch_exceptions=False)

    return run


@pytest.fixture(scope="session")
def tiny_work(tmp_path_factory):
    """The finished work directory of the tiny recipe. Tests share it, and must not change it."""
    if "JIKKYO_TINY_WORK" in os.environ:  # a finished one, to save time while developing
        return Path(os.environ["JIKKYO_TINY_WORK"])
    base = tmp_path_factory.getbasetemp()
    base = base.parent if "PYTEST_XDIST_WORKER" in os.environ else base
    with (base / "tiny.lock").open("w") as lock:
        fcntl.flock(lock, fcntl.LOCK_EX)
        if not (base / "tiny" / "summary").exists():
            run_recipe(base / "tiny", "--nj", 2)
    return base / "tiny"

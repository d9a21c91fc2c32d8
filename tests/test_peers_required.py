"""In CI, a test whose peer is missing fails."""

import os
import shutil
import subprocess
import sys
from pathlib import Path

TESTS = Path(__file__).parent
SKIPPING = """
import pytest

def test_called(): pytest.skip("needs sclite")

@pytest.mark.skipif(True, reason="needs Chromium")
def test_marked(): pass

def test_without_kaldi(kaldi_env): pass

def test_excused(): pytest.skip("needs the public corpora: set JIKKYO_SHARED")
"""


def test_a_skip_becomes_a_failure(tmp_path):
    shutil.copy(TESTS / "conftest.py", tmp_path)
    (tmp_path / "test_some.py").write_text(SKIPPING)
    (tmp_path / "test_module.py").write_text("import pytest\npytest.importorskip('no_such_peer')")
    paths = os.pathsep.join([str(TESTS), str(TESTS.parent / "python")])
    done = subprocess.run(
        [sys.executable, "-m", "pytest", "--require-peers", "--continue-on-collection-errors"],
        cwd=tmp_path,
        env={"PATH": os.environ["PATH"], "PYTHONPATH": paths},
        capture_output=True,
        text=True,
    )
    assert done.returncode == 1
    assert "1 failed, 1 skipped, 3 errors" in done.stdout

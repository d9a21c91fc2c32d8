"""Finding and running the programs of an installed Kaldi."""

import os
import shutil
import subprocess
from pathlib import Path

from jikkyo.base.errors import InputError, JikkyoError

INSTALL = 'micromamba create -y -p ~/kaldi --override-channels -c conda-forge "kaldi=5.5.1172=cpu*"'
_LOG_TAIL = 12


def search_path() -> str:
    """PATH, after the folders of KALDI_ROOT, which is a built source tree or a conda prefix."""
    folders = []
    if root := os.environ.get("KALDI_ROOT"):
        for pattern in ("src/*bin", "tools/openfst/bin", "bin"):
            folders += sorted(Path(root).expanduser().absolute().glob(pattern))
    return os.pathsep.join([*map(str, folders), *os.get_exec_path()])


def find_program(name: str) -> Path:
    """A Kaldi program, from KALDI_ROOT if that is set, or else from PATH."""
    found = shutil.which(name, path=search_path())
    if found is None:
        root = os.environ.get("KALDI_ROOT")
        places = f"in bin/ or src/*bin/ of KALDI_ROOT ({root}), or on PATH" if root else "on PATH"
        raise InputError(
            f"Kaldi's program {name} was not found {places}. Leave out engine=kaldi, or install "
            f"Kaldi:\n  {INSTALL}\n  export KALDI_ROOT=~/kaldi"
        )
    return Path(found).absolute()


def run_kaldi(
    program: str, *arguments: str | Path, stdin: bytes | None = None, cwd: Path | None = None
) -> bytes:
    """Run a program without a shell, and return what it wrote to stdout.

    Kaldi reads `|`, `:` and `,` in a file name as syntax, so give plain names relative to `cwd`.
    """
    command = [find_program(program), *arguments]
    done = subprocess.run(command, input=stdin or b"", capture_output=True, cwd=cwd, check=False)
    if done.returncode != 0:
        log = done.stderr.decode("utf-8", "replace").split("[ Stack-Trace: ]")[0]
        tail = "\n".join(log.strip().splitlines()[-_LOG_TAIL:])
        raise JikkyoError(f"Kaldi's {program} failed with status {done.returncode}:\n{tail}")
    return done.stdout

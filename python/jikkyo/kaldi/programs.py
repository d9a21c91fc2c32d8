"""Finding and running the programs of an installed Kaldi."""

import os
import shutil
import subprocess
from pathlib import Path

from jikkyo.base.errors import InputError, JikkyoError

_LOG_TAIL = 12


def find_program(name: str) -> Path:
    """A Kaldi program, from KALDI_ROOT if that is set, or else from PATH."""
    root = os.environ.get("KALDI_ROOT")
    folders = sorted(Path(root, "src").glob("*bin")) if root else []
    found = shutil.which(name, path=os.pathsep.join([*map(str, folders), *os.get_exec_path()]))
    if found is None:
        raise InputError(
            f"Kaldi's program {name} was not found; put Kaldi's programs on PATH or set "
            "KALDI_ROOT, or leave out engine=kaldi"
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

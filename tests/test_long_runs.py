"""A long run of one character must not make a parser's time grow with its square."""

import subprocess
import sys

READ_ALL = r"""
import contextlib, resource, sys
from pathlib import Path
from jikkyo.errors import InputError
from jikkyo.lm.arpa import read_arpa
from jikkyo.simulate.records import read_records
from jikkyo.text.games import read_game
from jikkyo.text.transcripts import read_transcript

resource.setrlimit(resource.RLIMIT_CPU, (120, 120))  # a quadratic one would take far longer
path = Path(sys.argv[1])
for read, head, run in [
    (read_transcript, "x", "\r"),
    (read_game, "start,end,text\n1,2,x", " "),
    (read_game, "start,end,text", ","),
    (read_arpa, "\\data\\\n", "\n"),
    (read_records, "id,x\nplay,1,0,a,00,X,", "1"),
    (read_records, "id,x\nplay,1,0,a,00,X,", "/"),
]:
    path.write_bytes(f"{head}{run * 300_000}y\n".encode())
    with contextlib.suppress(InputError):
        read(path)
"""


def test_each_file_is_read_or_refused(tmp_path):
    assert subprocess.run([sys.executable, "-c", READ_ALL, tmp_path / "file"]).returncode == 0

"""The files of a simulated games folder."""

import tempfile
from collections.abc import Iterator, Mapping, Sequence
from contextlib import contextmanager
from datetime import datetime
from pathlib import Path

import yaml

from jikkyo.base.errors import InputError
from jikkyo.base.files import write_text
from jikkyo.formats.tagged import Row, write_game
from jikkyo.simulate.commentary import Line
from jikkyo.simulate.studio import Span


@contextmanager
def new_folder(out: Path) -> Iterator[Path]:
    """A hidden place to write, whose content moves into `out` once it is whole."""
    out.mkdir(parents=True, exist_ok=True)
    if any(not path.name.startswith(".") for path in out.iterdir()):
        raise InputError("this folder is not empty. Remove it, or choose another.", out)
    with tempfile.TemporaryDirectory(prefix=".simulating-", dir=out) as temporary:
        yield Path(temporary)
        for path in sorted(Path(temporary).iterdir()):
            path.rename(out / path.name)


def write_broadcast(
    stem: Path,
    lines: Sequence[Line],
    spans: Sequence[Span],
    starts_at: datetime,
    states: Sequence[Mapping[str, str]] = (),
    teams: Sequence[str] = (),
) -> None:
    """The tagged transcript, and the details beside it."""
    rows = []
    for index, (line, span) in enumerate(zip(lines, spans, strict=True)):
        emotion = "excited" if line.voice == "excited" else "normal"
        state = dict(states[index]) if states else {}
        marks = line.marks and line.marks + ("",) * (len(line.events) - len(line.marks))
        rows.append(Row(*span, line.text, line.events, emotion, state, marks=marks))
    write_game(stem.with_suffix(".tsv"), rows, tuple(rows[0].state))
    details = {
        "version": 1,
        "starts_at": f"{starts_at:%Y-%m-%d %H:%M}",
        "synthetic": True,
        "teams": list(teams),
        "announcer": "announcer",
    }
    write_text(stem.with_suffix(".yaml"), yaml.safe_dump(details, allow_unicode=True))

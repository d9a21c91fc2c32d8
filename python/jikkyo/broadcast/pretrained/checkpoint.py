"""What Whisper has decoded so far, kept so that an interrupted run need not do it again."""

import json
import logging
from collections.abc import Sequence
from pathlib import Path

from pydantic import TypeAdapter

from jikkyo.base.files import naming_errors
from jikkyo.formats.documents import check_version
from jikkyo.neural.tokens import Token

log = logging.getLogger(__name__)

CHECKPOINT_VERSION = 1
_TOKENS = TypeAdapter(list[Token])


class Checkpoint:
    """JSON Lines, a window each, under a hash of all that went into it. No path keeps nothing."""

    def __init__(self, path: Path | None) -> None:
        self._path = path
        self._lines: dict[str, bytes] = {}
        for line in path.read_bytes().splitlines() if path and path.is_file() else ():
            try:
                record = json.loads(line)
                check_version(record, CHECKPOINT_VERSION, path)
                _TOKENS.validate_python(record["tokens"])
                self._lines[record["window"]] = line
            except (ValueError, KeyError, TypeError):
                continue  # a line that a kill cut short is decoded again

    def __contains__(self, key: str) -> bool:
        return key in self._lines

    def __getitem__(self, key: str) -> list[Token]:
        return _TOKENS.validate_python(json.loads(self._lines[key])["tokens"])

    def add(self, key: str, tokens: Sequence[Token]) -> None:
        if self._path is None:
            return
        rows = _TOKENS.dump_python(list(tokens), mode="json")
        record = {"version": CHECKPOINT_VERSION, "window": key, "tokens": rows}
        self._path.parent.mkdir(parents=True, exist_ok=True)
        with naming_errors(self._path), self._path.open("a+b") as file:
            file.seek(max(file.tell() - 1, 0))
            after_cut = file.read(1) not in (b"", b"\n")
            file.write(b"\n" * after_cut + json.dumps(record, ensure_ascii=False).encode() + b"\n")

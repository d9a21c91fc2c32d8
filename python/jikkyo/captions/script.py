"""Reading a script, and writing it back with its times."""

import json
import logging
from collections.abc import Sequence
from contextlib import nullcontext, suppress
from dataclasses import replace
from pathlib import Path

from jikkyo.base.errors import InputError
from jikkyo.base.files import write_text
from jikkyo.captions.sync import TimedLine, Timing
from jikkyo.formats.plain_text import decode, read_bytes, split_lines, trim
from jikkyo.formats.repeats import merge_repeats
from jikkyo.formats.subtitles import Cue, is_subtitles, parse_subtitles, write_subtitles
from jikkyo.formats.transcripts import parse_transcript

log = logging.getLogger(__name__)

FORMAT_VERSION = 1
MAX_BYTES = 2**22  # some days of speech


def read_script(path: Path) -> list[Cue]:
    """A cue for each line that is not blank, or those of a file with times, which are not used."""
    data = read_bytes(path, MAX_BYTES)
    text, suffix = decode(data, path), path.suffix.lower()
    if is_subtitles(text) or (suffix in (".srt", ".vtt") and "-->" in text):
        cues = parse_subtitles(text, path)
        if [cue.text for cue in cues] != [cue.text for cue in merge_repeats(cues)]:
            cues = [cue for cue in merge_repeats(cues) if cue.text]
            log.warning("%s: its captions repeat one another, and are timed as said once", path)
    else:
        cues = [Cue(0, 0, line) for line in split_lines(text) if trim(line)]
        with suppress(InputError) if suffix in (".txt", "") else nullcontext():
            transcript = parse_transcript(data, path)
            if transcript.timed:
                cues = [Cue(row.start, row.end, row.text) for row in transcript.rows]
    if not any(cue.text for cue in cues):
        raise InputError("the script is empty. Give one caption a line, or SRT or WebVTT.", path)
    return cues


def write_timed(path: Path, script: Sequence[Cue], timing: Timing) -> None:
    """Write a script with its times: as JSON, WebVTT or SRT, by the file's suffix."""
    both = list(zip(script, timing.lines, strict=True))
    if path.suffix.lower() != ".json":
        cues = (replace(cue, start=t.start, end=t.end, note=_note(t)) for cue, t in both)
        write_subtitles(path, cues)
        return
    document = {
        "version": FORMAT_VERSION,
        "matches": timing.matches,
        "script_found": round(timing.script_share, 3),
        "sound_covered": round(timing.sound_share, 3),
        "cues": [
            {
                "start": t.start,
                "end": t.end,
                "text": cue.text,
                "confidence": t.confidence,
                "found": t.found,
            }
            for cue, t in both
        ],
    }
    write_text(path, json.dumps(document, ensure_ascii=False, indent=1) + "\n")


def _note(line: TimedLine) -> str:
    return f"confidence {line.confidence:.2f}" + ("" if line.found else ", not found")

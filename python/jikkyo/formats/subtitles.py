"""SubRip (SRT) and WebVTT files."""

import html
import re
from collections.abc import Iterable
from dataclasses import dataclass, field
from pathlib import Path

from jikkyo.base.errors import InputError
from jikkyo.base.files import write_text
from jikkyo.formats.plain_text import AnyPath, fold, split_lines, trim
from jikkyo.formats.times import parse_seconds

_TIMING = re.compile(r"([0-9][0-9:.,]*) ?--?> ?([0-9][0-9:.,]*)( .*)?")
_BROKEN_TIMING = re.compile(r"-?[0-9]+:[0-9]+[:.,][0-9]\S* ?(-+>|-*$)|.*--> ?-?[0-9]+:[0-9]")
_VTT_BLOCK = re.compile(r"(WEBVTT|NOTE|STYLE|REGION)(\s|$)")
_VTT_TAG = re.compile(r"<rt>[^<>]*(?:</rt>)?|</?(?:[cibuv]|lang|ruby|[0-9:.]+)(?:[ .][^<>]*)?>")
_SRT_TAG = re.compile(r"</?(?:[ibus]|font)(?: [^<>]*)?>|\{\\[^{}]*\}", re.IGNORECASE)
# SRT has no escapes. An invisible word joiner keeps players from seeing a tag or a timing in text.
_SRT_SYNTAX = re.compile(
    r"(?<=<)(?=[A-Za-z/!?])|(?<=-)(?=>)|(?<=\{)(?=\\)|^(?=-?[0-9]+:[0-9]+[:.,])", re.M
)
_JOINER = "\u2060"


@dataclass(frozen=True)
class Markup:
    """A cue as its file had it, which is written back to a file of the same kind."""

    is_vtt: bool
    placement: str  # what follows the times
    lines: tuple[str, ...]


@dataclass(frozen=True)
class Cue:
    start: float
    end: float
    text: str  # may have several lines
    markup: Markup | None = field(default=None, compare=False)
    note: str = field(default="", compare=False)  # a comment, which only WebVTT can hold


def is_subtitles(text: str) -> bool:
    top = [fold(line) for line in text.lstrip()[:2000].split("\n")]
    return top[0].startswith("WEBVTT") or any(map(_TIMING.fullmatch, top[:3]))


def parse_subtitles(text: str, path: AnyPath | None = None) -> list[Cue]:
    """The cues in the file's order, without styling. Numbers and blank lines may be missing."""
    lines = split_lines(text)
    is_vtt = text.lstrip().startswith("WEBVTT")
    timings = [_timing(line, path, number) for number, line in enumerate(lines, 1)] + [None]
    cues: list[tuple[tuple[float, float, str], list[str]]] = []
    in_comment = False
    for index, line in enumerate(lines):
        opens_block = index == 0 or not lines[index - 1].strip()
        if timing := timings[index]:
            cues.append((timing, []))
            in_comment = False
        elif not line.strip():
            in_comment = False
        elif in_comment or (is_vtt and opens_block and _VTT_BLOCK.match(line.strip())):
            in_comment = True
        elif timings[index + 1] and (fold(line).isdigit() or (is_vtt and opens_block)):
            continue  # the number or name of the next cue
        elif cues:
            cues[-1][1].append(line)
        else:
            cause = "text before the first cue. Expected `00:00:01,000 --> 00:00:02,500`."
            raise InputError(cause, path, index + 1)
    return [
        Cue(start, end, _plain("\n".join(body), is_vtt), Markup(is_vtt, placement, tuple(body)))
        for (start, end, placement), body in cues
    ]


def _timing(line: str, path: AnyPath | None, number: int) -> tuple[float, float, str] | None:
    if _JOINER in line:
        return None
    parts = _TIMING.fullmatch(fold(line))
    if not parts or ":" not in parts[1]:
        if _BROKEN_TIMING.match(fold(line)):
            raise InputError(
                "expected times such as `00:00:01,000 --> 00:00:02,500`.", path, number
            )
        return None
    try:
        start, end = parse_seconds(parts[1]), parse_seconds(parts[2])
    except ValueError as error:
        raise InputError(f"{error}.", path, number) from None
    if end < start:
        raise InputError("this cue ends before it starts. Correct its times.", path, number)
    return start, end, parts[3] or ""


def _plain(text: str, is_vtt: bool) -> str:
    text = html.unescape(_VTT_TAG.sub("", text)) if is_vtt else _SRT_TAG.sub("", text)
    return "\n".join(filter(None, map(trim, text.split("\n"))))


def format_srt(cues: Iterable[Cue]) -> str:
    return "".join(f"{number}\n{_block(cue, False)}" for number, cue in enumerate(cues, 1))


def format_vtt(cues: Iterable[Cue]) -> str:
    blocks = (f"NOTE {cue.note}\n\n" * bool(cue.note) + _block(cue, True) for cue in cues)
    return "WEBVTT\n\n" + "".join(blocks)


def _block(cue: Cue, is_vtt: bool) -> str:
    times = _times(cue, "." if is_vtt else ",")
    if cue.markup and cue.markup.is_vtt == is_vtt:
        return "\n".join([times + cue.markup.placement, *cue.markup.lines, "\n"])
    body = html.escape(_body(cue), quote=False) if is_vtt else _body(cue)
    return f"{times}\n{_SRT_SYNTAX.sub(_JOINER, body)}\n"


def write_subtitles(path: Path, cues: Iterable[Cue]) -> None:
    """WebVTT if the name ends in `.vtt`, and SRT otherwise."""
    write_text(path, format_vtt(cues) if path.suffix.lower() == ".vtt" else format_srt(cues))


def _body(cue: Cue) -> str:
    """A blank line would end the cue."""
    return "".join(f"{line}\n" for line in map(trim, cue.text.splitlines()) if line)


def _times(cue: Cue, point: str) -> str:
    def stamp(time: float) -> str:
        seconds, milliseconds = divmod(round(1000 * max(time, 0)), 1000)
        clock = f"{seconds // 3600:02d}:{seconds // 60 % 60:02d}:{seconds % 60:02d}"
        return f"{clock}{point}{milliseconds:03d}"

    return f"{stamp(cue.start)} --> {stamp(max(cue.start, cue.end))}"

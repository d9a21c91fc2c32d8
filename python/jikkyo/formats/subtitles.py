"""Caption files. SubRip (SRT) and WebVTT are read and written; YouTube's SBV and ASS are read."""

import html
import math
import re
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, field
from pathlib import Path

from jikkyo.base.errors import InputError
from jikkyo.base.files import write_text
from jikkyo.formats.plain_text import AnyPath, fold, split_lines, trim
from jikkyo.formats.problems import tolerate
from jikkyo.formats.times import parse_seconds

SUBTITLE_SUFFIXES = (".srt", ".vtt", ".sbv", ".ass", ".ssa")

_TIMING = re.compile(r"([0-9][0-9:.,]*) ?--?> ?([0-9][0-9:.,]*)( .*)?")
_SBV_TIMING = re.compile(r"([0-9]+:[0-9]+:[0-9]+\.[0-9]+) ?, ?([0-9]+:[0-9]+:[0-9]+\.[0-9]+)()")
_BROKEN_TIMING = re.compile(r"-?[0-9]+:[0-9]+[:.,][0-9]\S* ?-+>|.*--> ?-?[0-9]+:[0-9]")
_CUT_TIMING = re.compile(r"-?[0-9]+:[0-9]+[:.,][0-9]")  # text too, where no timing is due
_VTT_BLOCK = re.compile(r"(WEBVTT|NOTE|STYLE|REGION)(\s|$)")
_VTT_STAMP = re.compile(r"<[0-9:.]+>")
_ASS_HEADER = re.compile(r"\s*\[Script Info\]", re.IGNORECASE)
_HIGHLIGHT = re.compile(r"</?(?:[ibu]|font)(?: [^<>]*)?>|<c\.[^<>]*>|\{\\[^{}]*\}", re.IGNORECASE)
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
    name: str = ""  # a WebVTT cue's id
    preamble: tuple[str, ...] = ()  # that file's header, styles and regions, to which cues refer


@dataclass(frozen=True)
class Cue:
    start: float
    end: float
    text: str  # may have several lines
    markup: Markup | None = field(default=None, compare=False)
    note: str = field(default="", compare=False)  # a comment, which only WebVTT can hold


def is_subtitles(text: str) -> bool:
    top = [fold(line) for line in text.lstrip()[:2000].split("\n")]
    # Where text follows the times on their line, it is a recogniser's log.
    found = (_TIMING.fullmatch(line) or _SBV_TIMING.fullmatch(line) for line in top[:3])
    has_timing = any(parts and ":" in parts[1] and not _is_text(parts[3]) for parts in found)
    return top[0].startswith("WEBVTT") or has_timing or bool(_ASS_HEADER.match(text))


def _is_text(placement: str | None) -> bool:
    return any(":" not in word for word in (placement or "").split())


def parse_subtitles(text: str, path: AnyPath | None = None) -> list[Cue]:
    """The cues in the file's order, without styling. Numbers and blank lines may be missing.

    A bad cue gets a warning. If its times cannot be read they are NaN, and if it ends before it
    starts it has no length.
    """
    cues, flaws, lost = [], [], []
    is_vtt = text.lstrip().startswith("WEBVTT")
    blocks = _ass_blocks(text) if _ASS_HEADER.match(text) else _blocks(text, is_vtt, path)
    for line, times, markup in blocks:
        try:
            start, end = map(parse_seconds, times)
        except ValueError as error:
            cause = (
                f"{error}" if times else "expected times such as `00:00:01,000 --> 00:00:02,500`"
            )
            lost.append(InputError(f"{cause}.", path, line))
            start = end = math.nan
        if end < start:
            cause = "this cue ends before it starts. Correct its times."
            flaws.append(InputError(cause, path, line))
        body = _plain("\n".join(markup.lines), is_vtt)
        if "\ufffd" in body:
            flaws.append(InputError("a character is damaged, and is left out.", path, line))
        cues.append(Cue(start, max(start, end), body.replace("\ufffd", ""), markup))
    tolerate(flaws, len(cues), lost)
    return cues


def highlight_position(cue: Cue) -> int | None:
    """How far into the text a style reaches that covers only a part of it, as in karaoke."""
    pieces = _HIGHLIGHT.split("\n".join(cue.markup.lines) if cue.markup else "")
    return len("".join(pieces[:-1])) if sum(map(bool, map(trim, pieces))) > 1 else None


def _blocks(
    text: str, is_vtt: bool, path: AnyPath | None
) -> Iterator[tuple[int, Sequence[str], Markup]]:
    """Each cue's line, its two times as they are written (none if broken), and its markup."""
    lines = split_lines(text)
    timings = [_timing(lines, index) for index in range(len(lines))] + [None]
    cues: list[tuple[int, Sequence[str], str, list[str]]] = []
    asides: list[list[str]] = []
    in_aside, name = False, ""
    for index, line in enumerate(lines):
        opens_block = index == 0 or not lines[index - 1].strip()
        if (timing := timings[index]) is not None:
            cues.append((index + 1, timing, name, []))
            in_aside, name = False, ""
        elif not line.strip():
            in_aside = False
        elif in_aside:
            asides[-1].append(line)
        elif is_vtt and opens_block and _VTT_BLOCK.match(line.strip()):
            asides.append([line.strip()])
            in_aside = True
        elif timings[index + 1] is not None and (fold(line).isdigit() or (is_vtt and opens_block)):
            name = line.strip()
        elif cues:
            cues[-1][-1].append(line)
        else:
            cause = "text before the first cue. Expected `00:00:01,000 --> 00:00:02,500`."
            raise InputError(cause, path, index + 1)
    # X-TIMESTAMP-MAP would shift the new times of cues that are written back.
    kept = ([line for line in aside if "X-TIMESTAMP-MAP" not in line] for aside in asides)
    preamble = tuple("\n".join(aside) for aside in kept if aside and aside[0][:4] != "NOTE")
    for number, timing, name, body in cues:
        placement = "".join(timing[2:])
        yield number, timing[:2], Markup(is_vtt, placement, tuple(body), name, preamble)


def _timing(lines: Sequence[str], index: int) -> Sequence[str] | None:
    """The start, the end and the placement; nothing if they are broken; None if this is text."""
    if _JOINER in lines[index] or ":" not in (line := fold(lines[index])):
        return None
    if (parts := _TIMING.fullmatch(line) or _SBV_TIMING.fullmatch(line)) and ":" in parts[1]:
        return parts.groups("")
    above = [fold(lines[n]) if n >= 0 else "" for n in (index - 2, index - 1)]
    is_due = not above[1] or (not above[0] and above[1].isdigit())
    return () if _BROKEN_TIMING.match(line) or (is_due and _CUT_TIMING.match(line)) else None


def _ass_blocks(text: str) -> Iterator[tuple[int, Sequence[str], Markup]]:
    """The fields of an event are fixed: Start and End come second and third, and Text tenth."""
    for number, line in enumerate(split_lines(text), 1):
        if line.lstrip().startswith("Dialogue:"):
            fields = line.split(",", 9)
            body = re.sub(r"\{(?!\\)[^{}]*\}", "", fields[-1]).replace("\\h", " ")  # less comments
            markup = Markup(False, "", tuple(re.split(r"\\[Nn]", body)))
            yield number, fields[1:3] if len(fields) == 10 else (), markup


def _plain(text: str, is_vtt: bool) -> str:
    text = html.unescape(_VTT_TAG.sub("", text)) if is_vtt else _SRT_TAG.sub("", text)
    return "\n".join(filter(None, map(trim, text.split("\n"))))


def format_srt(cues: Iterable[Cue]) -> str:
    return "".join(f"{number}\n{_block(cue, False)}" for number, cue in enumerate(cues, 1))


def format_vtt(cues: Iterable[Cue]) -> str:
    cues = list(cues)
    preamble = next((c.markup.preamble for c in cues if c.markup and c.markup.preamble), ["WEBVTT"])
    blocks = (f"NOTE {cue.note}\n\n" * bool(cue.note) + _block(cue, True) for cue in cues)
    return "".join(f"{block}\n\n" for block in preamble) + "".join(blocks)


def _block(cue: Cue, is_vtt: bool) -> str:
    times = _times(cue, "." if is_vtt else ",")
    if cue.markup and cue.markup.is_vtt == is_vtt:
        name, lines = [cue.markup.name] * (is_vtt and bool(cue.markup.name)), cue.markup.lines
        if is_vtt:  # the times of single words do not move with their cue
            lines = tuple(_VTT_STAMP.sub("", line) for line in lines)
        return "\n".join([*name, times + cue.markup.placement, *lines, "\n"])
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

"""Written text for language models: background prose, and manuscripts that carry a time."""

import logging
import re
from collections.abc import Iterable, Iterator
from contextlib import suppress
from dataclasses import dataclass
from datetime import datetime
from pathlib import Path

from jikkyo.base.errors import InputError
from jikkyo.formats.annotations import TIER_SUFFIXES
from jikkyo.formats.games import is_content, is_extra, split_folders
from jikkyo.formats.plain_text import AnyPath, fold, read_text, trim
from jikkyo.formats.problems import Problems, gathering
from jikkyo.formats.subtitles import SUBTITLE_SUFFIXES
from jikkyo.formats.tables import NoHeaderError, Record, read_table, write_table
from jikkyo.formats.times import has_clock, parse_datetime
from jikkyo.formats.transcripts import read_transcript

log = logging.getLogger(__name__)

_TABLES = (".tsv", ".csv", ".xlsx")
_TRANSCRIPTS = (*SUBTITLE_SUFFIXES, *TIER_SUFFIXES, ".ctm", ".json", ".jsonl", ".json3")
_PROSE = (".txt", ".text", ".md", "")
_TEXT_COLUMNS = {"article": "text", "body": "text", "content": "text", "記事": "text"}

_SENTENCE_END = re.compile(
    r"(?<=[。｡！？])(?![。｡！？」』）)])|(?<=[。｡！？][」』])(?![とっ」』])"
    r"|(?<=[.!?])(?<![A-Z]\.)(?<![A-Z][a-z]\.)(?<![0-9]\.)\s+(?=[\"“„]?[A-ZÄÖÜ])"
)
_AOZORA_LEGEND = re.compile(r"^-{20,}\n【テキスト中に現れる記号について】.*?^-{20,}$", re.M | re.S)
_AOZORA_COLOPHON = re.compile(r"^底本[：:]", re.MULTILINE)
_AOZORA_MARKS = re.compile("《[^《》\n]*》|｜|※?［＃[^［］\n]*］")
_DATE_IN_NAME = re.compile(
    r"((?:19|20)[0-9]{2})[-_.]?([01][0-9])[-_.]?([0-3][0-9])"
    r"(?:[-_T ]?([0-2][0-9])[-_.:h]?([0-5][0-9]))?"
)


@dataclass(frozen=True)
class Passage:
    """One sentence."""

    text: str
    label: str | None = None
    time: datetime | None = None


def split_sentences(text: str) -> list[str]:
    """Sentences end at line ends and at full stops, but not at those of initials or ordinals."""
    parts = (part for line in text.split("\n") for part in _SENTENCE_END.split(line))
    return [part for part in map(trim, parts) if any(map(str.isalnum, part))]


def read_background(paths: Iterable[AnyPath]) -> Iterator[Passage]:
    """The sentences of files, and of the text files anywhere inside folders.

    The label is that of a table's row, or else the subfolder that holds the file, or its name.
    """
    for root in map(Path, paths):
        count = 0
        for path in _text_files(root):
            inside = path.relative_to(root).parts
            label = inside[0] if len(inside) > 1 else path.name.partition(".")[0]
            try:
                for passage in _passages(path, label):
                    count += 1
                    yield passage
            except NoHeaderError:
                if path == root:
                    raise
                log.warning("%s is not used: it has no column named text", path)
        if not count:
            raise InputError("there is no text here. Give .txt files, tables or subtitles.", root)


def read_manuscripts(path: AnyPath, problems: Problems = None) -> list[Passage]:
    """Tables with the columns time and text, or text files with a time in their name, in order.

    A date alone counts as the end of that day, so that nothing enters a model before it is written.
    """
    passages: list[Passage] = []
    for file in _text_files(Path(path)):
        with gathering(problems):
            found = list(_manuscripts(file, problems))
            if not found:
                log.warning("%s: there is no text in these manuscripts", file)
            passages += found
    return _by_time(passages)


def games_manuscripts(folder: AnyPath, problems: Problems = None) -> list[Passage]:
    """Every manuscript in a games folder, once."""
    folders = [Path(folder), *split_folders(Path(folder)).values()]
    paths = [p for inner in folders for p in sorted(inner.iterdir()) if is_extra(p, "manuscripts")]
    passages: list[Passage] = []
    for path in filter(is_content, paths):
        seen = set(passages)  # the games of one day may each have a copy
        passages += (new for new in read_manuscripts(path, problems) if new not in seen)
    return _by_time(passages)


def write_manuscripts(path: Path, passages: Iterable[Passage]) -> None:
    rows = ((p.time.isoformat(" ") if p.time else "", p.text, p.label or "") for p in passages)
    write_table(path, ("time", "text", "label"), rows)


def _by_time(passages: list[Passage]) -> list[Passage]:
    return sorted(passages, key=lambda passage: passage.time or datetime.min)


def _suffix(path: Path) -> str:
    return Path(path.name.lower().removesuffix(".gz")).suffix


def _text_files(root: Path) -> Iterator[Path]:
    if not root.is_dir():
        yield root
        return
    unused = []
    for path in sorted(root.rglob("*")):
        if path.is_file() and all(is_content(Path(p)) for p in path.relative_to(root).parts):
            if _suffix(path) in _TABLES + _TRANSCRIPTS + _PROSE:
                yield path
            else:
                unused.append(path)
    if unused:
        log.warning("%d files are not text and are not used, such as %s", len(unused), unused[0])


def _passages(path: Path, label: str | None) -> Iterator[Passage]:
    if _suffix(path) in _TABLES:
        for record in read_table(path, ("text",), ("label", "time"), _TEXT_COLUMNS).rows:
            time = None
            with suppress(InputError):  # in background text, `time` may be something else
                time = _written_at(record) if record["time"] else None
            yield from _row_passages(record, label, time)
    elif _suffix(path) in _TRANSCRIPTS:
        for row in read_transcript(path).rows:
            yield from (Passage(sentence, label) for sentence in split_sentences(row.text))
    else:
        for line in _without_aozora_marks(read_text(path)).split("\n"):
            yield from (Passage(sentence, label) for sentence in split_sentences(line))


def _row_passages(record: Record, label: str | None, time: datetime | None) -> list[Passage]:
    text = "\n".join((record["headline"], record["text"]))
    return [Passage(line, fold(record["label"]) or label, time) for line in split_sentences(text)]


def _without_aozora_marks(text: str) -> str:
    """Aozora Bunko's books have ruby, editors' notes, a legend of these, and a colophon."""
    colophon = _AOZORA_COLOPHON.search(text)
    if not colophon and not _AOZORA_LEGEND.search(text):
        return text
    text = _AOZORA_LEGEND.sub("", text[: colophon.start()] if colophon else text)
    for _ in range(2):  # a note may hold a note
        text = _AOZORA_MARKS.sub("", text)
    return text


def _written_at(record: Record) -> datetime:
    if record["date"]:  # the day and the hour have a column each
        record = Record(record.path, record.line, {"time": f"{record['date']} {record['time']}"})
    moment = record.moment("time")
    return moment if has_clock(record["time"]) else moment.replace(hour=23, minute=59, second=59)


def _manuscripts(path: Path, problems: Problems) -> Iterator[Passage]:
    named = _DATE_IN_NAME.search(fold(path.name))
    try:
        table = read_table(path, ("time", "text"), ("label",), _TEXT_COLUMNS, problems=problems)
    except NoHeaderError:
        if _suffix(path) in _TABLES:
            raise
    else:
        for record in table.rows:
            with gathering(problems):
                yield from _row_passages(record, None, _written_at(record))
        return
    try:
        year, month, day, hour, minute = named.groups() if named else ("",) * 5
        clock = f"{hour}:{minute}" if hour else "23:59:59"
        time = parse_datetime(f"{year}-{month}-{day} {clock}")
    except ValueError:
        cause = "a manuscript needs a time. Name the file like 2016-04-03_1230.txt, or make it a"
        raise InputError(f"{cause} table with the columns time and text.", path) from None
    yield from (Passage(passage.text, None, time) for passage in _passages(path, None))

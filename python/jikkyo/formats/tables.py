"""Tables with named columns, from TSV, CSV or Excel, however they were laid out and saved."""

import csv
import difflib
import io
import logging
import re
from collections import Counter
from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass
from datetime import datetime
from itertools import islice
from pathlib import Path
from typing import TypeVar

from jikkyo.base.errors import InputError
from jikkyo.base.files import write_text
from jikkyo.formats.cells import Cells, delimited_rows, is_workbook, workbook_sheets
from jikkyo.formats.documents import did_you_mean
from jikkyo.formats.plain_text import AnyPath, decode, fold, read_bytes, trim
from jikkyo.formats.problems import Problems, report
from jikkyo.formats.times import parse_datetime, parse_number, parse_seconds

log = logging.getLogger(__name__)

Value = TypeVar("Value")

TABLE_SUFFIXES = (".tsv", ".csv", ".xlsx", ".txt")
MAX_TITLE_ROWS = 30

_OTHER_NAMES = {
    "start": "begin begin_time start_time starttime onset tmin xmin "
    "開始 開始時刻 開始時間 開始秒 始点 始まり",
    "end": "stop end_time endtime offset tmax xmax 終了 終了時刻 終了時間 終了秒 終点 終わり",
    "text": "transcript transcription sentence utterance commentary "
    "テキスト 本文 発話 発話内容 書き起こし 文字起こし 実況 実況内容 内容 文 文章 原稿",
    "event": "events tag tags タグ イベント 事象 出来事 プレー プレイ",
    "emotion": "emotions 感情 興奮 興奮度",
    "name": "player player_name full_name 名前 氏名 姓名 選手 選手名 表記",
    "reading": "kana pronunciation 読み よみ ヨミ 読み方 読み仮名 よみがな ふりがな フリガナ",
    "team": "club チーム チーム名 球団 所属",
    "time": "date datetime timestamp 日時 時刻",
    "label": "topic category ラベル 分類 話題",
}
_UNIT = re.compile(
    r" ?[(\[](?:s|sec|secs|seconds|秒|h*:?mm:ss[.0f]*|(ms|msec|milliseconds|ミリ秒))[)\]]$"
    r"|(?:(?<=^start)|(?<=^end)|(?<=^begin)|(?<=^duration))[_ ]?(?:s|sec|seconds|(ms|msec))$"
)
_FORMULA = re.compile(r"'*\s*[-+=@]")


@dataclass(frozen=True)
class Record:
    """One row. Cells are trimmed, and otherwise as typed."""

    path: AnyPath
    line: int | None
    cells: dict[str, str]

    def __getitem__(self, column: str) -> str:
        return self.cells.get(column, "")

    def error(self, cause: str) -> InputError:
        return InputError(cause, self.path, self.line)

    def number(self, column: str) -> float:
        return self._parse(column, parse_number)

    def seconds(self, column: str, unit: float = 1.0) -> float:
        return self._parse(column, lambda cell: parse_seconds(cell, unit))

    def moment(self, column: str) -> datetime:
        return self._parse(column, parse_datetime)

    def _parse(self, column: str, parse: Callable[[str], Value]) -> Value:
        if not self[column]:
            raise self.error(f"'{column}' is empty. Fill it in, or remove the row.")
        try:
            return parse(self[column])
        except ValueError as error:
            raise self.error(f"{column}: {error}.") from None


@dataclass(frozen=True)
class Table:
    path: AnyPath
    columns: tuple[str, ...]
    rows: tuple[Record, ...]
    unit: float | None = None  # seconds in one unit of its times, if the file says


class NoHeaderError(InputError):
    """No row names the columns that are needed."""


class _Naming:
    """Turns the headings that people write into the column names that code uses."""

    def __init__(
        self, required: Sequence[str], optional: Sequence[str], aliases: Mapping[str, str]
    ) -> None:
        self.required, self.optional = required, optional
        self._aliases = {
            other: name for name in (*required, *optional) for other in other_names(name)
        } | {column_name(other): name for other, name in aliases.items()}

    def columns(self, headings: Sequence[str]) -> list[str]:
        names = ["date" if name == "日付" else name for name in map(column_name, headings)]
        if "date" in names:  # beside it, the time of day
            names = ["time" if name == "時刻" else name for name in names]
        given = set(names)
        meant = (self._aliases.get(name, name) for name in names)
        return [old if new in given else new for old, new in zip(names, meant, strict=True)]

    def missing(self, headings: Sequence[str]) -> list[str]:
        names = self.columns(headings)
        return [name for name in self.required if name not in names]


def other_names(column: str) -> list[str]:
    """The other headings that people give a column."""
    return _OTHER_NAMES.get(column, "").split()


def column_name(heading: str) -> str:
    return re.sub("[ -]+", "_", _UNIT.sub("", fold(heading).casefold()).lstrip("# "))


def read_table(
    path: AnyPath,
    required: Sequence[str] = (),
    optional: Sequence[str] = (),
    aliases: Mapping[str, str] | None = None,
    headerless: Sequence[str] = (),
    problems: Problems = None,
) -> Table:
    """Read the table whose header is the first row that names every `required` column.

    Columns are keyed by `column_name`. The usual other names of `required` and `optional` columns
    are understood, as are `aliases`. A file with no header has the columns `headerless`, if given.
    """
    return parse_table(read_bytes(path), path, required, optional, aliases, headerless, problems)


def parse_table(
    data: bytes,
    path: AnyPath,
    required: Sequence[str] = (),
    optional: Sequence[str] = (),
    aliases: Mapping[str, str] | None = None,
    headerless: Sequence[str] = (),
    problems: Problems = None,
) -> Table:
    naming = _Naming(required, optional, aliases or {})
    if is_workbook(data, path):
        rows = _choose_sheet(workbook_sheets(data, path), naming, path)
    else:
        text = decode(data, path)
        rows = list(delimited_rows(text, _choose_delimiter(text, naming)))
    rows = [row for row in rows if _is_filled(row[1]) and not row[1][0].startswith("sep=")]
    header, unit = _find_header(rows, naming), None
    if header is not None:
        columns = naming.columns(rows[header][1])
        unit = _stated_unit(dict(zip(columns, rows[header][1], strict=True)), path)
        _check_header(columns, rows[: header + 1], path)
        _warn_of_misspellings(columns, naming, path)
        body = [row for row in rows[header + 1 :] if row[1] != rows[header][1]]
    elif headerless and not (rows and {*naming.columns(rows[0][1])} & {*optional}):
        columns, body = list(headerless), rows
    else:
        raise _no_header(rows, naming, path)
    records = []
    for line, cells in body:
        if _is_filled(cells[len(columns) :]):
            cause = f"{len(cells)} cells, but the table has {len(columns)} columns."
            cure = "Put quotes around text that holds the separator, or name the extra column."
            report(problems, InputError(f"{cause} {cure}", path, line))
            continue
        named = {name: _cell(cell) for name, cell in zip(columns, cells, strict=False) if name}
        records.append(Record(path, line, named))
    return Table(path, tuple(filter(None, columns)), tuple(records), unit)


def write_table(path: Path, header: Sequence[str], rows: Iterable[Sequence[object]]) -> None:
    """Write CSV for a spreadsheet if the name ends in `.csv`, and TSV otherwise."""
    write_text(path, format_table(header, rows, for_spreadsheet=path.suffix.lower() == ".csv"))


def format_table(
    header: Sequence[str], rows: Iterable[Sequence[object]], *, for_spreadsheet: bool
) -> str:
    """CSV in which no text can be taken for a formula, or else TSV."""
    stream = io.StringIO()
    writer = csv.writer(stream, delimiter="," if for_spreadsheet else "\t", lineterminator="\n")
    for row in (header, *rows):
        writer.writerow(map(_not_a_formula, row) if for_spreadsheet else row)
    # Without the mark, Excel takes UTF-8 for the local code page.
    return "\ufeff" * for_spreadsheet + stream.getvalue()


def _stated_unit(headings: Mapping[str, str], path: AnyPath) -> float | None:
    of_times = (headings.get(name, "") for name in ("start", "end", "duration", "time"))
    found = filter(None, (_UNIT.search(fold(heading).casefold()) for heading in of_times))
    units = {0.001 if stated.lastindex else 1.0 for stated in found}
    if len(units) > 1:
        raise InputError("some times are seconds and some milliseconds. Use one unit.", path)
    return next(iter(units), None)


def _not_a_formula(value: object) -> object:
    return f"'{value}" if isinstance(value, str) and _FORMULA.match(value) else value


def _cell(text: str) -> str:
    text = trim(text)
    return text[1:].lstrip() if text.startswith("'") and _FORMULA.match(text) else text


def _is_filled(cells: Sequence[str]) -> bool:
    return any(map(trim, cells))


def _find_header(rows: Iterable[Cells], naming: _Naming) -> int | None:
    top = [cells for _, cells in islice(rows, MAX_TITLE_ROWS)]
    # With one column to go by, a title could pass for the header: prefer a row of several cells.
    least = 2 if not naming.required and any(sum(map(bool, row)) > 1 for row in top) else 1
    fitting = (
        i for i, row in enumerate(top) if sum(map(bool, row)) >= least and not naming.missing(row)
    )
    return next(fitting, None)


def _choose_delimiter(text: str, naming: _Naming) -> str:
    """The one that gives the widest header or, failing that, names most of the columns."""

    def merit(delimiter: str) -> tuple[int, int]:
        filled = (cells for _, cells in delimited_rows(text, delimiter) if _is_filled(cells))
        top = list(islice(filled, MAX_TITLE_ROWS))
        best = min(top, key=lambda cells: len(naming.missing(cells)), default=[])
        missing = len(naming.missing(best))
        if missing == len(naming.required):  # no header to go by
            return -missing, sum(len(cells) > 1 for cells in top)
        return -missing, len(best)

    return max("\t;,|", key=merit)


def _choose_sheet(sheets: dict[str, list[Cells]], naming: _Naming, path: AnyPath) -> list[Cells]:
    filled = {name: [row for row in rows if _is_filled(row[1])] for name, rows in sheets.items()}
    fitting = [name for name, rows in filled.items() if _find_header(rows, naming) is not None]
    if len(fitting) > 1:
        cause = f"the sheets {', '.join(fitting)} each hold such a table. Give each its own file."
        raise InputError(cause, path)
    return filled[fitting[0]] if fitting else max(filled.values(), key=len, default=[])


def _check_header(columns: Sequence[str], top: Sequence[Cells], path: AnyPath) -> None:
    """`top` is the rows down to the header. One that looks like data must not pass as a title."""
    named = [name for name in columns if name]
    if len(set(named)) < len(named):
        twice = Counter(named).most_common(1)[0][0]
        raise InputError(f"two columns are named '{twice}'. Rename one.", path, top[-1][0])
    for line, cells in top[:-1]:
        if sum(bool(re.fullmatch("[0-9][0-9:.,]*", cell)) for cell in cells) > 1:
            raise InputError("a row of data stands above the header. Move it down.", path, line)


def _warn_of_misspellings(columns: Sequence[str], naming: _Naming, path: AnyPath) -> None:
    """An optional column under a wrong name would otherwise be lost without a word."""
    others = [name for name in columns if name not in (*naming.required, *naming.optional)]
    for name in (name for name in naming.optional if name not in columns):
        for close in difflib.get_close_matches(name, others, n=1, cutoff=0.8):
            log.warning("%s: the column '%s' is not used. Did you mean '%s'?", path, close, name)


def _no_header(rows: Sequence[Cells], naming: _Naming, path: AnyPath) -> NoHeaderError:
    wanted = ", ".join(naming.required)
    if not rows:
        return NoHeaderError(f"the file is empty. It needs a header row: {wanted}.", path)
    line, cells = min(rows[:MAX_TITLE_ROWS], key=lambda row: len(naming.missing(row[1])))
    missing = naming.missing(cells)
    if not {*naming.columns(cells)} & {*naming.required, *naming.optional}:
        cause = f"no header row. Add one that names {wanted}, with tabs or commas between columns."
    else:
        hints = (did_you_mean(cell, missing) for cell in cells)
        cause = f"no column '{missing[0]}' among: {', '.join(cells)[:200]}."
        cause += next(filter(None, hints), " Add it.")
    return NoHeaderError(cause, path, line)

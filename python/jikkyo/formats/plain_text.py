"""The one way in for text: whatever a file was saved as, it comes out as clean Unicode."""

import codecs
import gzip
import io
import logging
import os
import re
import sys
import tempfile
import unicodedata
import zlib
from collections import deque
from collections.abc import Iterator
from contextlib import ExitStack, suppress
from os import PathLike
from pathlib import Path
from typing import IO, Any

from jikkyo.base.errors import InputError

KANA = re.compile("[ぁ-ゖァ-ヶー]+")
log = logging.getLogger(__name__)

AnyPath = str | PathLike[str]

MAX_BYTES = 2**31
_CHUNK = 2**20
_UNMEASURED = 2**27  # bytes that are unzipped before the whole is measured
_GZIP_DAMAGE = (EOFError, zlib.error, gzip.BadGzipFile)
_SAMPLE = 50_000  # characters enough to tell encodings apart

# UTF-32's little-endian mark begins with UTF-16's, so it is tried first.
_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
    (codecs.BOM_UTF8, "utf-8-sig"),
)
_INVISIBLE = re.compile("[\u00ad\u200b\u200e\u200f\u202a-\u202e\u2060\ufeff]")
_CONTROL = re.compile("[\x00-\x08\x0e-\x19\x1c-\x1f]")
_COLOUR = re.compile("\x1b\\[[0-9;]*m")
_NOT_ASCII = re.compile("[^\x00-\x7f]+")
_JAPANESE = re.compile("[\u3000-\u30ff\u4e00-\u9fff\uff01-\uff9f\u2010-\u26ff\ufa0e-\ufa2d]+")
# NFC would also replace the compatibility forms of kanji, in which some names are written.
_COMPOSABLE = re.compile("[^\uf900-\ufaff]+")
_SAVE_AS_UTF8 = "Save it as UTF-8."


def read_bytes(path: AnyPath, limit: int = MAX_BYTES) -> bytes:
    """The content of a file, or of standard input for `-`, unzipped if it is gzip."""
    content, is_whole = read_as_far_as_sound(path, limit)
    if not is_whole:
        raise InputError("the gzip data is damaged or cut short. Copy it again.", path)
    return content


def read_as_far_as_sound(path: AnyPath, limit: int) -> tuple[bytes, bool]:
    """As `read_bytes`, with whether all of it could be unzipped.

    Nothing large is held in memory until it is known to be within the limit.
    """
    try:
        with ExitStack() as stack:
            is_input = str(path) == "-"
            file = sys.stdin.buffer if is_input else stack.enter_context(Path(path).open("rb"))
            if is_input or not Path(path).is_file():
                copy = stack.enter_context(tempfile.SpooledTemporaryFile(_CHUNK))
                for chunk in _chunks(file, limit, path):
                    copy.write(chunk)
                return _content(copy, limit, path)
            return _content(file, limit, path)
    except FileNotFoundError:
        raise InputError("no such file. Check the path.", path) from None
    except IsADirectoryError:
        raise InputError("this is a folder, where a file is needed.", path) from None
    except OSError as error:
        raise InputError(f"cannot be read: {error.strerror}.", path) from None


def read_text(path: AnyPath, limit: int = MAX_BYTES) -> str:
    return decode(read_bytes(path, limit), path)


def read_lines(path: AnyPath, limit: int = MAX_BYTES) -> list[str]:
    """The lines of a file without their ends. Blank ones stay, so index + 1 is the line number."""
    return split_lines(read_text(path, limit))


def split_lines(text: str) -> list[str]:
    """Unlike `str.splitlines`, this leaves form feeds and U+2028 inside their line."""
    return text.removesuffix("\n").split("\n") if text else []


def decode(data: bytes, path: AnyPath | None = None, may_be_split: bool = False) -> str:
    """Text with `\\n` line ends and composed accents, and otherwise as its author typed it.

    With `may_be_split`, the pieces of a UTF-8 character that was cut in two become U+FFFD.
    """
    text = _decode(data, path, may_be_split)
    if "\r" in text:
        text = re.sub("(?<!\r)\r++\n", "\n", text).replace("\r", "\n")
    text = text.replace("\ufeff", "").removesuffix("\x1a")  # joined files; DOS's end mark
    if "\x1b" in text:
        text = _COLOUR.sub("", text)  # text that was copied from a terminal
    if found := _CONTROL.search(text):
        cause = f"this is not text (it has the control character U+{ord(found[0]):04X})."
        raise InputError(f"{cause} {_SAVE_AS_UTF8}", path, text.count("\n", 0, found.start()) + 1)
    if unicodedata.is_normalized("NFC", text):
        return text
    return _COMPOSABLE.sub(lambda run: unicodedata.normalize("NFC", run[0]), text)


def fold(text: str) -> str:
    """The form in which typed text is compared: NFKC, single spaces, nothing invisible."""
    if not text.isascii():
        # NFKC turns a spacing dakuten into a space and a mark, which would not join its kana.
        text = _INVISIBLE.sub("", text).replace("゛", "\u3099").replace("゜", "\u309a")
        text = unicodedata.normalize("NFKC", text)
    return " ".join(text.split())


def trim(text: str) -> str:
    """Text as it was typed, less invisible marks and the space around it."""
    return _INVISIBLE.sub("", text).strip()


def _content(file: IO[bytes], limit: int, path: AnyPath) -> tuple[bytes, bool]:
    size = file.seek(0, os.SEEK_END)
    _check_size(size, limit, path)
    file.seek(0)
    is_zipped = file.read(2) == b"\x1f\x8b"
    file.seek(0)
    if not is_zipped:
        return file.read(), True
    plain = io.BytesIO()
    try:
        for chunk in _chunks(gzip.GzipFile("", "rb", fileobj=file), limit, path):
            if plain.tell() <= _UNMEASURED < plain.tell() + len(chunk):
                _measure(file, limit, path)
            plain.write(chunk)
    except _GZIP_DAMAGE:
        return plain.getvalue(), False
    return plain.getvalue(), True


def _measure(zipped: IO[bytes], limit: int, path: AnyPath) -> None:
    position = zipped.tell()
    zipped.seek(0)
    with suppress(*_GZIP_DAMAGE):
        deque(_chunks(gzip.GzipFile("", "rb", fileobj=zipped), limit, path), maxlen=0)
    zipped.seek(position)


def _chunks(stream: Any, limit: int, path: AnyPath) -> Iterator[bytes]:
    size = 0
    while chunk := stream.read1(_CHUNK):
        size += len(chunk)
        _check_size(size, limit, path)
        yield chunk


def _check_size(size: int, limit: int, path: AnyPath) -> None:
    if size > limit:
        amount = f"{limit / 2**30:g} GB" if limit >= 2**30 else f"{limit / 2**20:g} MB"
        cause = f"larger than the limit of {amount} for this kind of file."
        raise InputError(f"{cause} Split it, or check that it is the right file.", path)


def _decode(data: bytes, path: AnyPath | None, may_be_split: bool) -> str:
    marked = next((name for mark, name in _MARKS if data.startswith(mark)), None)
    encoding = marked or _unmarked_encoding(data)
    try:
        return data.decode(encoding)
    except UnicodeDecodeError as error:
        before = error.object[: error.start].decode(encoding, "replace")
    if encoding == "utf-8" and not _is_mostly_utf8(data) and (text := _decode_legacy(data, path)):
        return text
    if may_be_split and encoding.startswith("utf-8") and _is_only_split(data):
        return data.decode(encoding, "replace")
    cause = f"not valid {encoding.removesuffix('-sig').upper()}: damaged, mixed or not text."
    raise InputError(f"{cause} {_SAVE_AS_UTF8}", path, before.count("\n") + 1)


def _is_only_split(data: bytes) -> bool:
    """Whether what is not UTF-8 is pieces of characters at the ends of lines and strings."""
    text = data.decode("utf-8", "replace")
    return not re.search('[^\\s"\\]\ufffd]\ufffd+[^\\s"\ufffd]|\ufffd{5}', text)


def _unmarked_encoding(data: bytes) -> str:
    """UTF-16 shows by zero bytes on one side of each pair, and ISO-2022-JP by its escapes."""
    head = data[:_SAMPLE]
    even, odd = head[0::2].count(0), head[1::2].count(0)
    if len(data) % 2 == 0 and max(even, odd) > 2 * min(even, odd) + len(head) // 100:
        return "utf-16-be" if even > odd else "utf-16-le"
    return "iso2022_jp_ext" if b"\x1b$B" in head and data.isascii() else "utf-8"


def _is_mostly_utf8(data: bytes) -> bool:
    """A damaged UTF-8 file must be reported, not read as another encoding."""
    text = "".join(_NOT_ASCII.findall(data.decode("utf-8", "replace")))
    return 2 * text.count("\ufffd") <= len(text) - text.count("\ufffd")


def _decode_legacy(data: bytes, path: AnyPath | None) -> str | None:
    candidates = []
    for encoding in ("cp932", "euc_jp", "euc_jis_2004", "cp1252"):
        try:
            text = data.decode(encoding)
        except UnicodeDecodeError:
            continue
        odds = _western_share if encoding == "cp1252" else _japanese_share
        runs = [
            (run[0], text[max(run.start() - 1, 0) : run.start()] + text[run.end() : run.end() + 1])
            for run, _ in zip(_NOT_ASCII.finditer(text), range(_SAMPLE // 10), strict=False)
        ]
        share = sum(odds(run, around) for run, around in runs) / max(len(runs), 1)
        candidates.append((share, encoding, text))
    if not candidates:
        return None
    share, encoding, text = max(candidates, key=lambda candidate: candidate[0])
    if share < 0.5:
        return None
    # Other one-byte code pages look like the Western one, and Chinese or Korean like bare kanji.
    if encoding == "cp1252" or not re.search("[ぁ-ヶｦ-ﾟ]", text):
        name = {"cp1252": "Windows-1252", "cp932": "Shift_JIS"}.get(encoding, "EUC-JP")
        log.warning("%s: not UTF-8, so read as %s. %s", path or "text", name, _SAVE_AS_UTF8)
    return text


def _japanese_share(run: str, around: str) -> float:
    """How much a run of non-ASCII characters looks like Japanese rather than a misreading."""
    if len(run) == 1 and re.search("[a-z]", around):
        return 0.2  # an accented letter and its neighbour make one kanji inside a Western word
    if not _JAPANESE.fullmatch(run):
        return 0.0
    narrow = len(re.findall("[\uff61-\uff9f]", run))  # EUC-JP read as Shift_JIS is full of these
    return 1.0 - 0.4 * narrow / len(run)


def _western_share(run: str, around: str) -> float:
    if len(run) > 3:
        return 0.0
    return 0.9 if re.search("[A-Za-z]", around) or len(run) == 1 else 0.5

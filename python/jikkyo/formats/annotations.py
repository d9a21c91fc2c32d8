"""The files that people tag in: tables, Praat's TextGrids, and ELAN's files and exports."""

from collections.abc import Sequence
from dataclasses import replace

from jikkyo.base.errors import InputError
from jikkyo.formats.cells import is_workbook
from jikkyo.formats.elan import is_eaf, parse_eaf
from jikkyo.formats.plain_text import AnyPath, decode, read_bytes
from jikkyo.formats.problems import Problems
from jikkyo.formats.tables import NoHeaderError, Table, parse_table
from jikkyo.formats.tagged import OPTIONAL, REQUIRED
from jikkyo.formats.textgrid import is_textgrid, parse_textgrid
from jikkyo.formats.tiers import Tiers, tiers_table
from jikkyo.formats.timed_columns import parse_timed_columns

TIER_SUFFIXES = (".textgrid", ".eaf")
MAX_BYTES = 2**28  # of a transcript of any kind


def parse_tagged(data: bytes, path: AnyPath, problems: Problems = None) -> Table:
    """A game's transcript, which has the columns start, end and text whatever it was saved as."""
    refuse_binary_textgrid(data, path)
    text = "" if is_workbook(data, path) else decode(data, path)
    if table := parse_tiers(text, path):
        return table
    try:
        return parse_transcript_table(data, path, REQUIRED, problems)
    except NoHeaderError:
        if (table := parse_timed_columns(text, path)) and "tier" in table.columns:
            return table
        raise


def parse_tiers(text: str, path: AnyPath) -> Table | None:
    """The table of a TextGrid or an EAF file. None if it is neither, by name or by content."""
    tiers = _tiers(text, path)
    return None if tiers is None else tiers_table(tiers, path)


def read_tiers(path: AnyPath) -> Tiers:
    """The tiers of a file whose name ends in one of `TIER_SUFFIXES`."""
    data = read_bytes(path, MAX_BYTES)
    refuse_binary_textgrid(data, path)
    return _tiers(decode(data, path), path) or {}


def _tiers(text: str, path: AnyPath) -> Tiers | None:
    suffix = "." + str(path).lower().removesuffix(".gz").rpartition(".")[2]
    if is_eaf(text):
        return parse_eaf(text, path)
    if is_textgrid(text):
        return parse_textgrid(text, path)
    if suffix in TIER_SUFFIXES:
        raise InputError("this does not begin as Praat's or ELAN's files do. Save it again.", path)
    return None


def refuse_binary_textgrid(data: bytes, path: AnyPath) -> None:
    if data.startswith(b"ooBinaryFile"):
        raise InputError("a binary Praat file. In Praat, choose Save as text file.", path)


def parse_transcript_table(
    data: bytes, path: AnyPath, required: Sequence[str], problems: Problems = None
) -> Table:
    """A table with a header. Its `tier` column counts only if it is not tagged in columns."""
    table = parse_table(data, path, required, REQUIRED + OPTIONAL, problems=problems)
    if {*OPTIONAL}.isdisjoint(table.columns):
        return table
    return replace(table, columns=tuple(name for name in table.columns if name != "tier"))

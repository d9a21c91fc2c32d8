"""References and hypotheses from a user's files: utterances, or a game and its timeline."""

import logging
import re
from collections.abc import Callable, Mapping, Sequence
from pathlib import Path

from jikkyo.base.errors import InputError
from jikkyo.formats.plain_text import fold, read_lines
from jikkyo.formats.tables import NoHeaderError, read_table
from jikkyo.scoring.records import Output, Reference, ScoredSet, SystemHypothesis
from jikkyo.sport.accuracy import judge_pitches, match_entries
from jikkyo.sport.rules import Sport
from jikkyo.sport.timeline import Entry

log = logging.getLogger(__name__)

SYSTEM = "hypothesis"
MAX_WORDS, MAX_CHARACTERS = 10_000, 60_000  # in an utterance; alignment costs their square

Splitter = Callable[[str], Sequence[str]]

_TRN = re.compile(r"(.*)\(([^\s()]+)\)")


def read_utterances(path: Path) -> dict[str, str]:
    """Each id's text, from Kaldi's `id words`, sclite's `words (id)`, or a table of id and text."""
    if path.is_dir():
        path = path / "text"
    if path.suffix.lower() in (".csv", ".tsv", ".xlsx"):
        try:
            names = dict.fromkeys(["utt", "utt_id", "utterance_id", "key"], "id")
            rows = read_table(path, ("id", "text"), aliases=names).rows
            return _unique([(row.line or 0, row["id"], row["text"]) for row in rows], path)
        except NoHeaderError:
            if path.suffix.lower() != ".tsv":
                raise
    lines = [(n, text) for n, line in enumerate(read_lines(path), 1) if (text := fold(line))]
    closed = [(n, found[2], found[1]) for n, text in lines if (found := _TRN.fullmatch(text))]
    if len(closed) == len(lines) and (len(lines) > 1 or path.suffix == ".trn"):
        if path.suffix == ".trn" or len({key for _, key, _ in closed}) == len(closed):
            return _unique(closed, path)
    elif path.suffix == ".trn":
        line = next(n for n, text in lines if not _TRN.fullmatch(text))
        raise InputError("expected the words, and then the utterance's id in brackets.", path, line)
    return _unique([(n, *text.partition(" ")[::2]) for n, text in lines], path)


def _unique(entries: Sequence[tuple[int, str, str]], path: Path) -> dict[str, str]:
    lines: dict[str, int] = {}
    for line, key, _ in entries:
        if lines.setdefault(key, line) != line:
            cause = f"'{key}' is already on line {lines[key]}. Each utterance needs its own id."
            raise InputError(cause, path, line)
    return {key: text for _, key, text in entries}


def pair_utterances(reference: Path, hypothesis: Path, split: Splitter) -> ScoredSet:
    """Match a file of hypotheses to a file of references by utterance id."""
    said, heard = read_utterances(reference), read_utterances(hypothesis)
    missing = [key for key in said if key not in heard]
    extra = [key for key in heard if key not in said]
    if said and heard and len(extra) == len(heard):
        cause = f"none of its ids, such as '{extra[0]}', is in {reference}."
        raise InputError(f"{cause} Each line must start with its utterance's id.", hypothesis)
    if missing:
        message = "%s lacks %d of the utterances, such as '%s'; their words count as deletions"
        log.warning(message, hypothesis, len(missing), missing[0])
    if extra:
        message = "%s has %d utterances with no reference, such as '%s'; they are not scored"
        log.warning(message, hypothesis, len(extra), extra[0])
    references = tuple(Reference(key, _words(split, said[key], reference)) for key in sorted(said))
    output = {key: SystemHypothesis(_words(split, text, hypothesis)) for key, text in heard.items()}
    return ScoredSet(reference.name, references, {SYSTEM: Output(output)})


def pair_timelines(
    sport: Sport, reference: Sequence[Entry], hypothesis: Sequence[Entry], split: Splitter
) -> ScoredSet:
    """Match a recognised timeline to a game's tagged transcript.

    Words are compared in stretches that end where both timelines pause, and emotions by row.
    """
    references, output = [], {}
    for number, texts in enumerate(_stretches(reference, hypothesis)):
        said, heard = (_words(split, " ".join(side), None) for side in texts)
        references.append(Reference(f"stretch {number}", said))
        output[references[-1].id] = SystemHypothesis(heard)
    hosts = match_entries(reference, hypothesis)
    for number, (entry, (host, overlaps)) in enumerate(zip(reference, hosts, strict=True)):
        references.append(Reference(f"row {number}", (), emotion=entry.emotion))
        emotion = hypothesis[host].emotion if overlaps else "normal"
        output[references[-1].id] = SystemHypothesis((), emotion=emotion)
    pitches = tuple(judge_pitches(sport, reference, hypothesis))
    return ScoredSet("game", tuple(references), {SYSTEM: Output(output, pitches)})


def _stretches(
    reference: Sequence[Entry], hypothesis: Sequence[Entry]
) -> list[tuple[list[str], list[str]]]:
    if any(entry.start is None or entry.end is None for entry in (*reference, *hypothesis)):
        return [([a.text], [b.text]) for a, b in zip(reference, hypothesis, strict=True)]
    spans = [
        (entry.start or 0.0, entry.end or 0.0, side, entry.text)
        for side, entries in enumerate([reference, hypothesis])
        for entry in entries
    ]
    stretches: list[tuple[list[str], list[str]]] = []
    reached = float("-inf")
    for start, end, side, text in sorted(spans):
        if start >= reached:
            stretches.append(([], []))
        stretches[-1][side].append(text)
        reached = max(reached, end)
    return stretches


def _words(split: Splitter, text: str, path: Path | None) -> tuple[str, ...]:
    words = tuple(split(text))
    if len(words) > MAX_WORDS or len(text) > MAX_CHARACTERS:
        limit = f"the limit is {MAX_WORDS} words and {MAX_CHARACTERS} characters"
        raise InputError(f"the utterance '{text[:30]}…' is too long: {limit}. Divide it.", path)
    return words


def read_terms(path: Path) -> tuple[str, ...]:
    """Read a list of keywords or names.

    One term a line. A single line is a list, divided at commas or else at spaces.
    """
    lines = [text for line in read_lines(path) if (text := fold(line)) and text[0] != "#"]
    if len(lines) == 1:
        lines = (
            re.split(" ?[,、] ?", lines[0]) if re.search("[,、]", lines[0]) else lines[0].split()
        )
    if not any(lines):
        raise InputError("there are no terms here. Write one on each line.", path)
    return tuple(filter(None, lines))


def word_splitter(
    language: str | None, terms: Mapping[str, str | None], case_sensitive: bool = False
) -> Splitter:
    """Make the function that splits text into the words that are scored.

    Without a language, words are what stands between spaces.
    """
    if language is None:
        return lambda text: (fold(text) if case_sensitive else fold(text).lower()).split()
    from jikkyo.text.language import Language

    return Language(language, terms).words

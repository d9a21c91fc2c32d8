"""Someone's lattice archives and `segments` file, as games of utterances."""

import logging
import math
from collections import defaultdict
from collections.abc import Mapping, Sequence
from pathlib import Path
from statistics import median

from jikkyo.base.errors import InputError
from jikkyo.formats.plain_text import read_lines
from jikkyo.kaldi.lattice import Lattice, are_word_aligned, empty_lattice
from jikkyo.kaldi.lattice_io import read_lattices
from jikkyo.situation.lattices import UtteranceLattices
from jikkyo.sport.cues.units import spelling

log = logging.getLogger(__name__)

_SAMPLE_ARCS = 40  # of each lattice, from which the sport and the language are told
_SAMPLE_LATTICES = 200
_FRAME_SHIFTS = (0.01, 0.03, 0.02, 0.04)  # seconds: Kaldi's, a chain model's, and other networks'
_EDGES = 0.03  # seconds of a segment that no whole window covers

_Span = tuple[str, float, float]  # recording, start and end


def read_recordings(
    normal: Sequence[str], excited: Sequence[str], segments: Path, frame_shift: float | None
) -> tuple[dict[str, list[UtteranceLattices]], float]:
    """The utterances in time order for each recording that has a lattice, and the frame shift.

    If that is not given, the segments' lengths tell it.
    """
    spans = _read_segments(segments)
    calm, roused = _read_archives(normal), _read_archives(excited)
    keys = dict.fromkeys([*calm, *roused])
    if not keys.keys() & spans.keys():
        cause = f"no line for any lattice, such as '{next(iter(keys), '')}'"
        raise InputError(
            f"{cause}. Give the segments that these lattices were decoded from.", segments
        )
    for key in keys:
        if key not in spans:
            log.warning("%s has no line for '%s', so that lattice is left out", segments, key)
    frame_shift = _frame_shift(roused | calm, spans, frame_shift, segments)
    if not are_word_aligned(list((roused | calm).values())):
        cause = "the lattices are not word-aligned, so the times of their words are wrong"
        cure = "Pass them through Kaldi's lattice-align-words or lattice-align-words-lexicon"
        log.warning("%s: %s. %s.", [*normal, *excited][0], cause, cure)
    recordings = {spans[key][0] for key in keys if key in spans}
    games: dict[str, list[UtteranceLattices]] = defaultdict(list)
    for key, (recording, start, end) in sorted(spans.items(), key=lambda item: (item[1], item[0])):
        if recording in recordings:
            lattice = calm.get(key, empty_lattice())
            end = start + lattice.num_frames * frame_shift if end < 0 else end
            games[recording].append(UtteranceLattices(key, start, end, lattice, roused.get(key)))
    return games, frame_shift


def _frame_shift(
    lattices: Mapping[str, Lattice], spans: Mapping[str, _Span], given: float | None, path: Path
) -> float:
    timed = [key for key in lattices if key in spans and spans[key][2] > 0]
    sample = timed[:: len(timed) // _SAMPLE_LATTICES + 1]
    sizes = [(lattices[key].num_frames, spans[key][2] - spans[key][1]) for key in sample]
    sizes = [(frames, seconds) for frames, seconds in sizes if frames]

    def fits(shift: float) -> bool:
        errors = (abs(frames * shift - seconds) - 0.05 * seconds for frames, seconds in sizes)
        return sum(error < _EDGES + shift for error in errors) >= 0.8 * len(sizes)

    assumed = given or _FRAME_SHIFTS[0]
    if not sizes and not given:
        doubt = "no segment's length shows the frame shift, so it is taken as 0.01 s"
        log.warning("%s: %s. For a chain model, give --frame-shift 0.03.", path, doubt)
    if fits(assumed):
        return assumed
    if not given and (found := next(filter(fits, _FRAME_SHIFTS), None)):
        log.warning("%s: by these lengths the lattices have frames of %g s", path, found)
        return found
    shown = median(seconds / frames for frames, seconds in sizes)
    cause = f"these lengths suggest frames of {shown:.3g} s, but words are timed by {assumed:g} s"
    log.warning("%s: %s. Check the segments, or give --frame-shift.", path, cause)
    return assumed


def sample_texts(
    games: Mapping[str, Sequence[UtteranceLattices]], words: Sequence[str], path: Path
) -> list[str]:
    """Some words of each lattice. A word list that most lattices overrun is not theirs."""
    lattices = [u.normal for game in games.values() for u in game if not u.normal.is_empty]
    fitting = [lattice for lattice in lattices if lattice.word.max(initial=0) < len(words)]
    if 2 * len(fitting) < len(lattices):
        cause = "most lattices have words beyond the end of this list. Give their own words.txt."
        raise InputError(cause, path)
    return [
        " ".join(spelling(words[word]) for word in lattice.word[:_SAMPLE_ARCS].tolist() if word)
        for lattice in fitting
    ]


def _read_archives(archives: Sequence[str]) -> dict[str, Lattice]:
    lattices: dict[str, Lattice] = {}
    for archive in dict.fromkeys(archives):
        for key, lattice in read_lattices(archive):
            if key in lattices:
                cause = f"a second lattice for '{key}'. Put the excited model's after --excited."
                raise InputError(cause, archive)
            lattices[key] = lattice
    return lattices


def _read_segments(path: Path) -> dict[str, _Span]:
    """An end of -1 means the end of the recording, as in Kaldi."""
    spans: dict[str, _Span] = {}
    for number, line in enumerate(read_lines(path), 1):
        if not (fields := line.split()):
            continue
        try:
            key, recording, start, end = fields[0], fields[1], float(fields[2]), float(fields[3])
        except (IndexError, ValueError):
            raise InputError("expected: utterance recording start end.", path, number) from None
        if not (0 <= start < math.inf and (start <= end < math.inf or end == -1)):
            raise InputError(
                f"{start} to {end} is not a span of seconds. Correct it.", path, number
            )
        if spans.setdefault(key, (recording, start, end)) != (recording, start, end):
            raise InputError(f"'{key}' has an earlier line. Keep one.", path, number)
    return spans

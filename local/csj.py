"""The Corpus of Spontaneous Japanese, found by talk id wherever an edition keeps its files.

A talk, or one side of a dialogue, is one speaker. The standard evaluation talks are the test set.
"""

import logging
import os
import re
from collections import Counter, defaultdict
from collections.abc import Iterator
from pathlib import Path

from jikkyo.base.errors import InputError
from jikkyo.corpora.corpus import Corpus, CorpusSettings
from jikkyo.corpora.csj_files import Stretch, read_talk
from jikkyo.formats.problems import gathering
from jikkyo.kaldi.datadir import AudioSource, DataDir, Utterance, merge, utterance_id
from jikkyo.text.japanese import as_word
from jikkyo.text.kana import kana_phones, split_morae
from jikkyo.text.lexicon import Lexicon, Pronunciation

log = logging.getLogger("jikkyo.local")

EVALUATION = {
    "eval1": "A01M0097 A01M0110 A01M0137 A03M0106 A03M0112 "
    "A03M0156 A04M0051 A04M0121 A04M0123 A05M0011",
    "eval2": "A01F0001 A01F0034 A01F0063 A01M0056 A01M0141 "
    "A02M0012 A03F0072 A03M0016 A06F0135 A06M0064",
    "eval3": "S00F0019 S00F0066 S00F0148 S00F0152 S00M0008 "
    "S00M0070 S00M0079 S00M0112 S00M0213 S01F0105",
}
# The speaker of A01M0056 also gave these.
SET_ASIDE = ("D01M0019", "D02M0028", "D03M0017", "D04M0056", "R00M0187", "S05M0613")

_SET_OF = {talk: name for name, talks in EVALUATION.items() for talk in talks.split()}
_FILE = re.compile(r"([ASDRM][0-9]{2}[MF][0-9]{4}(?:-[LR])?)\.(sdb|trn|wav|flac)", re.IGNORECASE)
_MAX_DEPTH = 5
_RARE = 0.05  # a pronunciation with less than this share of a word's uses is a slip


def recognises(folder: Path) -> bool:
    return any(kind in ("sdb", "trn") for _, kind, _ in _files(folder))


def prepare(folder: Path, settings: CorpusSettings, problems: list[InputError]) -> Corpus:
    found: defaultdict[str, dict[str, Path]] = defaultdict(dict)
    for name, kind, path in _files(folder):
        found[kind].setdefault(name, path)  # TRN/Form1, which has pronunciations, comes first
    transcripts, audio = found["trn"] | found["sdb"], found["flac"] | found["wav"]
    if untranscribed := sorted({name[:8] for name in audio} - transcripts.keys()):
        log.warning("%d talks have no SDB or TRN file: %s...", len(untranscribed), untranscribed[0])
    reader = _Reader(audio)
    parts: defaultdict[str, list[DataDir]] = defaultdict(list)
    for talk, path in sorted(transcripts.items()):
        name = _SET_OF.get(talk, "train")
        unwanted = name == "train" and talk[0] not in settings.talk_types
        if not (unwanted or talk in SET_ASIDE or talk in settings.exclude_talks):
            with gathering(problems):
                parts[name].append(reader.read(talk, path, is_test=name != "train"))
    if reader.masked:
        log.info("CSJ: %d stretches with masked words are left out", reader.masked)
    tests = {name: merge(parts[name]) for name in EVALUATION if name in parts}
    return Corpus(
        "csj",
        merge(parts["train"]),
        test=merge(tests.values()),
        language="ja",
        lexicon=reader.lexicon() or None,
        morae=reader.morae,
        extra_tests=tests,
    )


def _files(folder: Path) -> Iterator[tuple[str, str, Path]]:
    for parent, folders, names in os.walk(folder, followlinks=True):
        deep = len(Path(parent).relative_to(folder).parts) >= _MAX_DEPTH
        folders[:] = [] if deep else sorted(folders)
        for parts in filter(None, map(_FILE.fullmatch, sorted(names))):
            yield parts[1].upper(), parts[2].lower(), Path(parent, parts[0]).absolute()


class _Reader:
    """Reads talks, and gathers the pronunciations of all but the evaluation talks."""

    def __init__(self, audio: dict[str, Path]) -> None:
        self.morae: dict[str, tuple[str, ...]] = {}
        self.masked = 0
        self._audio = audio
        self._heard: defaultdict[str, Counter[Pronunciation]] = defaultdict(Counter)

    def read(self, talk: str, path: Path, is_test: bool) -> DataDir:
        stretches = read_talk(path)
        has_words = path.suffix.lower() == ".sdb"  # a row of TRN is a phrase
        is_dialogue = talk[0] == "D" or any(stretch.side == "R" for stretch in stretches)
        recordings, utterances = {}, {}
        for stretch in stretches:
            if stretch.masked:
                self.masked += 1
                continue
            speaker = f"{talk}_{stretch.side}" if is_dialogue else talk
            source, channel = self._find_audio(talk, stretch.side, is_dialogue, path)
            recordings[speaker] = AudioSource(source)
            key = utterance_id(speaker, speaker, stretch.start)
            if key in utterances:
                raise InputError("two units of one speaker start together.", path, stretch.line)
            text = self._words(stretch, is_test) if has_words else "".join(stretch.written)
            span, origin = (stretch.start, stretch.end), (path, stretch.line)
            utterances[key] = Utterance(key, speaker, speaker, *span, text, None, channel, origin)
            if is_test and all(stretch.spoken):
                self.morae[key] = tuple(split_morae("".join(stretch.spoken)))
        return DataDir(recordings, tuple(utterances.values()))

    def lexicon(self) -> Lexicon:
        return {
            word: [
                phones for phones, count in heard.most_common() if count >= _RARE * heard.total()
            ]
            or [heard.most_common(1)[0][0]]
            for word, heard in sorted(self._heard.items())
        }

    def _words(self, stretch: Stretch, is_test: bool) -> str:
        words = list(map(as_word, stretch.written))
        for word, kana in zip(words, stretch.spoken, strict=True):
            if word and not is_test and (phones := kana_phones(kana)):
                self._heard[word][phones] += 1
        return " ".join(filter(None, words))

    def _find_audio(
        self, talk: str, side: str, is_dialogue: bool, transcript: Path
    ) -> tuple[Path, int | None]:
        if f"{talk}-{side}" in self._audio:
            return self._audio[f"{talk}-{side}"], None
        if talk in self._audio:
            return self._audio[talk], "LR".index(side) if is_dialogue else None
        name = f"{talk}-{side}" if is_dialogue else talk
        cause = f"no {name}.wav in the corpus. Copy it, or list the talk in exclude_talks."
        raise InputError(cause, transcript)

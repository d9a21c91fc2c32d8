"""`jikkyo align`: the times of a corpus's words and phones, as CTM files and TextGrids."""

import logging
import re
import tempfile
from collections import defaultdict
from collections.abc import Mapping, Sequence
from dataclasses import replace
from pathlib import Path

from jikkyo.acoustic.aligner import LeftOut
from jikkyo.acoustic.alignment import visits_of
from jikkyo.acoustic.settings import AdaptSettings
from jikkyo.acoustic.timing import Timer, Timing, ctm_lines, time_words
from jikkyo.base.errors import InputError
from jikkyo.base.files import check_writable, write_lines
from jikkyo.base.parallel import Mapper
from jikkyo.base.sums import sum_by_speaker
from jikkyo.corpora.corpus import CorpusSettings
from jikkyo.corpora.prepare import read_corpus
from jikkyo.features.audio import probe
from jikkyo.features.extract import Condition, read_utterances
from jikkyo.formats.problems import raise_together
from jikkyo.formats.textgrid import write_tiers
from jikkyo.formats.tiers import Interval
from jikkyo.kaldi.datadir import DataDir, Utterance, merge, safe_id
from jikkyo.kaldi.lang import Lang
from jikkyo.kaldi.tables import write_matrices
from jikkyo.model.folder import Model, open_model
from jikkyo.pipeline.prepared import write_column
from jikkyo.pipeline.shards import StoredShard, split_evenly
from jikkyo.pipeline.stages.features import extract_shard
from jikkyo.recognition.forced import force_align
from jikkyo.recognition.gmm import GmmModel

log = logging.getLogger(__name__)

_SHARD_MINUTES = 5.0


def align_corpus(
    path: Path, model: Model, out: Path, settings: CorpusSettings, mapper: Mapper
) -> tuple[int, LeftOut]:
    """Align every set of a corpus, and write the files into `out`.

    Returns how many utterances were aligned, and why each of the others was not.
    """
    if out.resolve().is_relative_to(path.resolve()):
        raise InputError("this is inside the corpus, whose files it might replace.", out)
    check_writable(out / "words.ctm")
    problems: list[InputError] = []
    corpus, spoken = read_corpus(path, settings, problems), model.manifest.language
    raise_together(problems)
    if corpus.language and corpus.language[:2] != spoken[:2]:
        cause = f"this corpus is in '{corpus.language}', and the model in '{spoken}'."
        raise InputError(f"{cause} Train one on it: ./run.sh --recipe my-corpus", path)
    data = merge(corpus.sets.values())
    timings, left_out = _align(data, corpus.seconds, model, out, mapper)
    _write(data, timings, out)
    write_lines(out / "unaligned.txt", (f"{key} {why}" for key, why in left_out.items()))
    return len(timings), left_out


def _align(
    data: DataDir, seconds: Mapping[str, float], model: Model, out: Path, mapper: Mapper
) -> tuple[dict[str, Timing], LeftOut]:
    """The features wait on disk, so that memory does not grow with the corpus."""
    language, mfcc = model.language(), model.front_end.settings.mfcc
    words = {u.id: language.words(u.text) for u in data.utterances}
    lexicon, unreadable = language.lexicon(word for said in words.values() for word in said)
    if not lexicon:
        raise InputError("the corpus has no words that can be read. Check its transcripts.")
    if unreadable:
        message = "%d words have no reading and are aligned as noise, such as %s"
        log.warning(message, len(unreadable), ", ".join(unreadable[:5]))
    out.mkdir(parents=True, exist_ok=True)
    with tempfile.TemporaryDirectory(prefix=".features-", dir=out) as name:
        folder, parts = Path(name), split_evenly(data.utterances, seconds, _SHARD_MINUTES)
        arks = [folder / f"raw.{number}.ark" for number in range(len(parts))]
        tasks = [(data.subset(p), mfcc, Condition(), a) for p, a in zip(parts, arks, strict=True)]
        stats = sum_by_speaker(mapper.map("features", extract_shard, tasks))
        write_matrices(folder / "cmvn.ark", stats.items())
        write_column(folder / "text", words)
        shards = [StoredShard(ark, model.folder / "frontend.json", folder) for ark in arks]
        lang = model.lang_for(lexicon)
        if isinstance(model.acoustic_models[0], GmmModel):
            system = model.unadapted or model.normal
            return time_words(system, shards, lang, mfcc.frame_shift, mapper)
        timings, left_out = dict[str, Timing](), LeftOut()
        jobs = [(model.folder, lang, s, data.subset(p)) for s, p in zip(shards, parts, strict=True)]
        for found, failed in mapper.map("timing", _time_from_samples, jobs):
            timings, left_out = timings | found, left_out | failed
        return timings, left_out


def _time_from_samples(
    folder: Path, lang: Lang, shard: StoredShard, data: DataDir
) -> tuple[dict[str, Timing], LeftOut]:
    opened, speech = open_model(folder), {u.id: u for u in shard.load()}
    model = opened.acoustic_model("unadapted") or opened.acoustic_models[0]
    heard = read_utterances(data, opened.front_end.settings.mfcc.sample_rate)
    spoken = (replace(speech[u.id], samples=samples) for u, samples in heard)
    paths, left_out = force_align(model, lang, spoken, AdaptSettings().align)
    words = {word for u in speech.values() for word in u.words}
    timer = Timer.of(lang, words, model.transitions, model.frame_shift)
    visits = {key: visits_of(ids, model.transitions) for key, ids in paths.items()}
    return {key: timer.timing(speech[key].words, each) for key, each in visits.items()}, left_out


def _write(data: DataDir, timings: Mapping[str, Timing], out: Path) -> None:
    """Times count from the start of each recording."""
    aligned = [u for u in data.utterances if u.id in timings]
    aligned.sort(key=lambda u: (u.recording, u.channel or 0, u.start))
    for tier in ("words", "phones"):
        labels = ((u, getattr(timings[u.id], tier)) for u in aligned)
        parts = (ctm_lines(u.recording, own, u.start, (u.channel or 0) + 1) for u, own in labels)
        write_lines(out / f"{tier}.ctm", (line for part in parts for line in part))
    by_recording: defaultdict[str, list[Utterance]] = defaultdict(list)
    for utterance in aligned:
        by_recording[utterance.recording].append(utterance)
    for key, name in _file_names(data).items():
        if said := by_recording[key]:
            seconds = probe(data.recordings[key]).duration
            write_tiers(out / "textgrids" / f"{name}.TextGrid", _tiers(said, timings), seconds)


def _tiers(said: Sequence[Utterance], timings: Mapping[str, Timing]) -> dict[str, list[Interval]]:
    """Named as the Montreal Forced Aligner names them."""
    tiers: defaultdict[str, list[Interval]] = defaultdict(list)
    is_dialogue = len({u.speaker for u in said}) > 1
    for u in said:
        for tier in ("words", "phones"):
            tiers[f"{u.speaker} - {tier}" if is_dialogue else tier] += (
                replace(label, start=u.start + label.start, end=u.start + label.end)
                for label in getattr(timings[u.id], tier)
            )
    return {name: sorted(labels, key=lambda label: label.start) for name, labels in tiers.items()}


def _file_names(data: DataDir) -> dict[str, str]:
    """By recording: its file's name, if they all differ, and otherwise its id."""
    stems = {key: source.path.stem for key, source in data.recordings.items() if source.path}
    if len({*stems.values()}) == len(data.recordings):
        return stems
    return {
        key: key if re.fullmatch(r"\w[\w.-]*", key) else safe_id(key) for key in data.recordings
    }

"""Stages 4 and 5 for a hybrid model: align the speech, encode its copies, and train the head."""

import logging
import zlib
from collections import Counter
from collections.abc import Collection, Sequence
from dataclasses import dataclass, replace
from pathlib import Path

import numpy as np

from jikkyo.acoustic.aligner import LeftOut
from jikkyo.acoustic.corpus import TrainingSet
from jikkyo.acoustic.settings import AlignSettings
from jikkyo.acoustic.statistics import AlignedSpeech
from jikkyo.acoustic.system import TiedStates
from jikkyo.base.arrays import Int32
from jikkyo.base.errors import InputError
from jikkyo.base.files import write_lines
from jikkyo.features.perturbation import Perturbation
from jikkyo.features.speech import SpokenUtterance
from jikkyo.kaldi.datadir import Utterance
from jikkyo.kaldi.lang import read_lang
from jikkyo.neural import extra
from jikkyo.neural.encodings import EncodedShard, open_encoder, reserve
from jikkyo.neural.examples import Examples, Labels, with_voice
from jikkyo.neural.head import HeadInfo
from jikkyo.pipeline.experiment import Experiment
from jikkyo.pipeline.prepared import PreparedSet
from jikkyo.pipeline.shards import StoredShard, split_evenly
from jikkyo.pipeline.stages.features import conditions_of
from jikkyo.recognition.folders import read_acoustic_model
from jikkyo.recognition.forced import force_align
from jikkyo.recognition.gmm import GmmModel
from jikkyo.recognition.hybrid import HybridModel, read_hybrid, tree_digest, write_hybrid

log = logging.getLogger(__name__)

_CHECKPOINT = ".checkpoint.safetensors"  # hidden, so it is not kept with the finished model


@dataclass(frozen=True)
class HybridShard:
    """A `SpeechShard` whose utterances come with an encoder's vectors."""

    stored: StoredShard
    encoded: EncodedShard

    def load(self) -> Sequence[SpokenUtterance]:
        vectors = {each.utterance: each.vectors for each in self.encoded.load()}
        silence = np.zeros((0, 0), np.float16)
        return [replace(u, encoded=vectors.get(u.id, silence)) for u in self.stored.load()]


def check_hybrids(experiment: Experiment) -> None:
    """Find a missing package or encoder before the GMMs are trained."""
    recipe = experiment.recipe
    for name in filter(recipe.is_hybrid, recipe.used_models()):
        extra.install_for_training()
        extra.require(f"the model '{name}'", training=True)
        open_encoder(recipe.acoustic[recipe.base_of(name)].encoder)


def train_hybrid(experiment: Experiment, name: str, out: Path) -> None:
    """A new head, on the alignments of the model that it starts from."""
    from jikkyo.neural.head_training import train_head

    entry = experiment.recipe.acoustic[name]
    teacher = read_acoustic_model(experiment.work.acoustic(entry.source or ""))
    states = TiedStates(teacher.phones, teacher.tree, teacher.transitions)
    encoder = open_encoder(entry.encoder)
    info = HeadInfo(
        encoder=encoder.settings,
        encoder_digest=encoder.digest,
        dim=encoder.dim,
        tree_digest=tree_digest(states),
        pdfs=states.transitions.num_pdfs,
        head=entry.head,
    )
    labels = _labels(experiment, name, teacher, entry.align, out)
    examples = _examples(experiment, name, info, labels, entry.speaker_minutes)
    training = entry.training, entry.seed, out / _CHECKPOINT
    head = experiment.run_as_job("training", train_head, info, examples, *training)
    write_hybrid(HybridModel(head, states), out)


def adapt_hybrid(experiment: Experiment, name: str, out: Path) -> None:
    """Train a head further on transcribed speech, which it aligns itself."""
    from jikkyo.neural.head_training import train_head

    recipe = experiment.recipe
    entry, source = recipe.adapted[name], experiment.source(recipe.data_of(name))
    model = read_hybrid(experiment.work.acoustic(entry.source))
    labels = _labels(experiment, name, model, entry.align, out)
    rename = [condition.rename for condition in conditions_of(experiment, entry.data)]
    wanted = _within(source, entry.emotion, entry.minutes)
    own = {key: labels[key] for u in wanted for to in rename if (key := to(u.id)) in labels}
    if not own:
        raise InputError(f"adapted.{name}: none of its speech could be aligned.")
    examples = _examples(experiment, name, model.head.info, own)
    training = entry.training, recipe.seed, out / _CHECKPOINT
    head = experiment.run_as_job("training", train_head, model.head, examples, *training)
    calm = {to(u.id) for u in _within(source, "normal", None) for to in rename} & labels.keys()
    if entry.emotion == "excited" and calm:
        others = _examples(experiment, name, head.info, {key: labels[key] for key in calm})
        head = with_voice(head, examples, others)
    write_hybrid(replace(model, head=head), out)


def hybrid_shards(
    experiment: Experiment, front_end: str, set_name: str, info: HeadInfo
) -> list[HybridShard]:
    """A set's shards as they were recorded. A job that loads one encodes it, if it is not kept."""
    stored, source = experiment.shards(front_end, set_name), experiment.source(set_name)
    conditions = {each.tag: each for each in conditions_of(experiment, set_name)}
    utterances = {u.id: u for u in source.data.utterances}
    shards = [
        _shard(experiment, source, [utterances[s.original_id(k)] for k in s.speakers()], info)
        for s in stored
    ]
    shards = [replace(e, condition=conditions[s.tag]) for s, e in zip(stored, shards, strict=True)]
    return list(map(HybridShard, stored, _reserved(experiment, shards, info)))


def _labels(
    experiment: Experiment,
    name: str,
    teacher: GmmModel | HybridModel,
    settings: AlignSettings,
    out: Path,
) -> Labels:
    """The teacher's alignments of a model's data, as pdfs. Lists in `out` what has none."""
    front_end, data = experiment.recipe.features_of(name), experiment.recipe.data_of(name)
    lang, labels, left_out = experiment.lang(name), dict[str, Int32](), LeftOut()
    if isinstance(teacher, GmmModel):
        shards, mapper = experiment.shards(front_end, data), experiment.trainers(data)
        corpus = TrainingSet(shards, read_lang(lang), settings, mapper)
        corpus.meet_speakers(teacher.system)
        for part in corpus.collect("align", _pdfs, teacher.system, realign=True):
            labels |= part
        left_out = corpus.left_out
    else:
        speech = hybrid_shards(experiment, front_end, data, teacher.head.info)
        tasks = [(shard, teacher.path, lang, settings) for shard in speech]
        for part, failed in experiment.jobs.map("align", _align_shard, tasks):
            labels |= part
            left_out |= failed
    write_lines(out / "left_out.txt", (f"{key} {why}" for key, why in sorted(left_out.items())))
    if left_out:
        log.info("    %d utterances left out (see left_out.txt)", len(left_out))
    return labels


def _pdfs(aligned: AlignedSpeech) -> Labels:
    speech, pdfs = aligned.speech, aligned.pdfs
    spans = zip(speech.ids, speech.spans(), aligned.alignment.aligned, strict=True)
    return {key: pdfs[span] for key, span, is_aligned in spans if is_aligned}


def _align_shard(
    shard: HybridShard, head: Path, lang: Path, settings: AlignSettings
) -> tuple[Labels, LeftOut]:
    model = read_hybrid(head.parent)
    paths, left_out = force_align(model, read_lang(lang), shard.load(), settings)
    return {key: model.transitions.pdf[ids] for key, ids in paths.items()}, left_out


def _examples(
    experiment: Experiment,
    name: str,
    info: HeadInfo,
    labels: Labels,
    speaker_minutes: float | None = None,
) -> list[Examples]:
    """Each copy of a model's data in shards, encoded by a map as far as the cache has room."""
    recipe = experiment.recipe
    data, shards = recipe.data_of(name), list[EncodedShard]()
    source, seed = experiment.source(data), recipe.seed_of(name)
    for number, copy in enumerate(recipe.training_of(name).copies):
        chosen = _balanced(source, speaker_minutes, number)
        for part in split_evenly(chosen, source.seconds, recipe.shard_minutes):
            shard = _shard(experiment, source, part, info)
            if copy != Perturbation():
                noise = experiment.work.noise / "train.flac" if copy.snr else None
                shard = replace(shard, perturbation=copy, noise=noise, seed=(seed, number))
            shards += (replace(shard, condition=c) for c in conditions_of(experiment, data))
    shards = [each for each in shards if _keys(each) & labels.keys()]
    shards = _reserved(experiment, shards, info)
    tasks = [(each,) for each in shards if each.file and not each.is_stored]
    list(experiment.jobs.map("encoding", EncodedShard.store, tasks))
    if unkept := sum(not each.file for each in shards):
        message = "%d of %d shards do not fit in encodings.gigabytes, so each epoch encodes them"
        log.warning(message, unkept, len(shards))
    return [Examples(s, {key: labels[key] for key in _keys(s) & labels.keys()}) for s in shards]


def _keys(shard: EncodedShard) -> set[str]:
    return {shard.condition.rename(u.id) for u in shard.data.utterances}


def _shard(
    experiment: Experiment, source: PreparedSet, part: Collection[Utterance], info: HeadInfo
) -> EncodedShard:
    seconds = sum(source.seconds[u.id] for u in part)
    encoder = info.encoder, info.encoder_digest
    return EncodedShard(source.data.subset(part), seconds, *encoder, experiment.recipe.seed)


def _reserved(
    experiment: Experiment, shards: Sequence[EncodedShard], info: HeadInfo
) -> list[EncodedShard]:
    cache = experiment.recipe.encodings
    folder = (cache.folder or experiment.work.encodings).expanduser().absolute()
    return reserve(shards, info.dim, folder, 1e9 * cache.gigabytes)


def _balanced(source: PreparedSet, minutes: float | None, copy: int) -> list[Utterance]:
    """About `minutes` of each speaker who has more. Each copy takes the next such share."""
    spoken: Counter[str] = Counter()
    for u in source.data.utterances:
        spoken.update({u.speaker: source.seconds[u.id]})

    def is_taken(u: Utterance) -> bool:
        share = 60 * minutes / spoken[u.speaker] if minutes and spoken[u.speaker] else 1
        return (zlib.crc32(ascii(u.id).encode()) / 2**32 - copy * share) % 1 < share

    return list(filter(is_taken, source.data.utterances))


def _within(source: PreparedSet, emotion: str | None, minutes: float | None) -> list[Utterance]:
    """The first `minutes` of the speech with an emotion."""
    fitting = [u for u in source.data.utterances if emotion in (None, u.emotion or "normal")]
    starts = np.cumsum([0, *(source.seconds[u.id] for u in fitting)]) / 60
    return fitting[: np.searchsorted(starts, minutes or np.inf)]

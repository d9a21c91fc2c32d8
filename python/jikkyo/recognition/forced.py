"""Forced alignment with any acoustic model, an utterance at a time."""

from collections.abc import Iterable
from dataclasses import replace

from jikkyo.acoustic.aligner import Aligner, LeftOut
from jikkyo.acoustic.alignment import transition_ids
from jikkyo.acoustic.batches import Speech
from jikkyo.acoustic.mixtures import Mixtures
from jikkyo.acoustic.settings import AlignSettings
from jikkyo.acoustic.transcripts import Vocabulary
from jikkyo.base.arrays import Int32
from jikkyo.features.speech import SpokenUtterance
from jikkyo.kaldi.lang import Lang
from jikkyo.recognition.acoustic_model import AcousticModel


def force_align(
    model: AcousticModel, lang: Lang, speech: Iterable[SpokenUtterance], settings: AlignSettings
) -> tuple[dict[str, Int32], LeftOut]:
    """Each utterance's transition ids, a frame at a time, and why any have none."""
    passing, found, left_out = Mixtures.passing(model.scorer.num_pdfs), {}, LeftOut()
    for utterance in speech:
        scores = model.scorer.log_likelihoods(model.features_of(utterance))
        one = Speech.join([replace(utterance, features=utterance.features[: len(scores)])])
        aligner = Aligner(model.tree, Vocabulary.of(lang, utterance.words), settings)
        alignment, failed = aligner.align_with(model.transitions, passing, one, scores)
        left_out |= failed
        if not failed:
            found[utterance.id] = transition_ids(alignment.utterances()[0], model.transitions)
    return found, left_out

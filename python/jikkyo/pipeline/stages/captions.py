"""Stage 11: the phone alignment of the test set that caption timing is judged against."""

import logging
import shutil
from functools import partial
from pathlib import Path

from jikkyo.acoustic.timing import ctm_lines, time_words
from jikkyo.base.errors import InputError
from jikkyo.base.files import write_lines
from jikkyo.captions.settings import OWN_ALIGNMENT, StudySettings
from jikkyo.pipeline.experiment import Experiment
from jikkyo.pipeline.stages.adapt import speech_to_align
from jikkyo.pipeline.targets import Target

log = logging.getLogger(__name__)


def reference_file(experiment: Experiment, settings: StudySettings) -> Path | None:
    """The first of the references that exists. None stands for an alignment of our own."""
    speech, recipe = experiment.speech_folder or Path(), experiment.recipe
    has_phones = recipe.lexicon_settings(recipe.lexicon_of(settings.acoustic)).units == "phones"
    for given in settings.reference:
        if given == OWN_ALIGNMENT and has_phones:
            return None
        if path := next(filter(Path.is_file, (given, speech / given)), None):
            return path.resolve()
    tried = " or ".join(map(str, settings.reference))
    raise InputError(
        f"captions.reference: there is no file {tried}, here or in {speech}. The caption "
        "experiments need a phone alignment of the test set: give its CTM file with "
        f"--set captions.reference=FILE, or `{OWN_ALIGNMENT}` to have a model of phones make one."
    )


def reference_target(experiment: Experiment, settings: StudySettings) -> Target:
    """`phones.ctm`, and `source.txt`, which says where it came from."""
    recipe, work, model = experiment.recipe, experiment.work, settings.acoustic
    if given := reference_file(experiment, settings):
        return Target(work.caption_reference, partial(_copy, given), [given])
    inputs = [work.acoustic(model), experiment.source("test").folder]
    inputs += experiment.speech_inputs(recipe.features_of(model), "test")
    return Target(work.caption_reference, partial(_align, experiment, model), inputs, model)


def _copy(given: Path, out: Path) -> None:
    shutil.copyfile(given, out / "phones.ctm")
    _say(f"Caption timing is judged against the alignment in {given}.", out)


def _align(experiment: Experiment, model: str, out: Path) -> None:
    recipe = experiment.recipe
    shift = recipe.features[recipe.features_of(model)].mfcc.frame_shift
    timings, _ = time_words(*speech_to_align(experiment, model, "test"), shift, experiment.jobs)
    lines = (line for key in sorted(timings) for line in ctm_lines(key, timings[key].phones))
    write_lines(out / "phones.ctm", lines)
    _say(
        f"Caption timing is judged against a forced alignment by {model}, the model under test, "
        "so the errors that they share are not seen. captions.reference takes an independent one.",
        out,
    )


def _say(source: str, out: Path) -> None:
    log.info("    %s", source)
    write_lines(out / "source.txt", [source])

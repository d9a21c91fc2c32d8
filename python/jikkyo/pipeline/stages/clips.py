"""Stage 12: the audio of misrecognised utterances, for the report's reader to listen to."""

import base64
import io
import logging
from functools import partial
from itertools import accumulate
from pathlib import Path

import numpy as np

from jikkyo.base.arrays import Float32
from jikkyo.base.errors import InputError
from jikkyo.features.extract import perturbed, read_under
from jikkyo.features.opus import OPUS_RATE, write_opus
from jikkyo.pipeline.experiment import Experiment
from jikkyo.pipeline.stages.features import conditions_of
from jikkyo.pipeline.targets import Target
from jikkyo.report.mistakes import shown_references
from jikkyo.report.runs import CLIPS, EVALUATION, write_clips
from jikkyo.scoring.records import Reference, ScoredSet, read_evaluation

log = logging.getLogger(__name__)

_PEAK = 0.7  # of full scale, since many corpora are too quiet to judge by ear


def clips_target(experiment: Experiment) -> Target:
    """Clips of the set whose transcripts the report shows."""
    recipe, root = experiment.recipe, experiment.work.root
    name = "test" if "test" in recipe.scored_sets else "dev"
    inputs = [root / EVALUATION, experiment.source(name).folder, experiment.work.noise]
    settings = recipe.listen_minutes, recipe.set_entry(name), recipe.seed
    return Target(root, partial(_write, experiment, name), inputs, settings, CLIPS)


def _write(experiment: Experiment, set_name: str, out: Path) -> None:
    """Each is as the recogniser heard it, with any noise that the recipe added."""
    recipe, source = experiment.recipe, experiment.source(set_name)
    sets = read_evaluation(experiment.work.root / EVALUATION).sets
    wrong = _misrecognised(next(scored for scored in sets if scored.name == set_name))
    ends = accumulate(source.seconds[said.group or said.id] for said in wrong)
    chosen = {r.id for r, end in zip(wrong, ends, strict=True) if end <= 60 * recipe.listen_minutes}
    clips: dict[str, str] = {}
    try:
        for condition in conditions_of(experiment, set_name) if chosen else ():
            data = perturbed(source.data, condition)
            data = data.subset(u for u in data.utterances if u.id in chosen)
            heard = read_under(condition, data, OPUS_RATE, recipe.seed)
            clips |= {u.id: _encoded(samples) for u, samples in heard if samples.any()}
    except InputError as error:  # a work directory may outlive its corpus
        log.warning("the report will lack audio: %s", str(error).splitlines()[-1].strip())
    write_clips(out, clips)


def _misrecognised(scored: ScoredSet) -> list[Reference]:
    """Those that `best` has wrong, then those that only other systems do."""
    wrong = {
        system: {said.id for said, heard in scored.pairs(system) if said.words != heard.words}
        for system in scored.outputs
    }
    anywhere = set[str]().union(*wrong.values())
    shown = (said for said in shown_references(scored) if said.id in anywhere)
    return sorted(shown, key=lambda said: said.id not in wrong["best"])


def _encoded(samples: Float32) -> str:
    file = io.BytesIO()
    write_opus(file, [samples * np.float32(_PEAK / np.abs(samples).max())])
    return base64.b64encode(file.getvalue()).decode()

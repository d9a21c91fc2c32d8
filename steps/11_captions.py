"""Repeat the caption paper's three experiments on the test clips, then time whole scripts."""

from collections.abc import Callable, Iterator
from functools import cache, partial
from itertools import accumulate
from pathlib import Path

from jikkyo.acoustic.system import read_system
from jikkyo.base.errors import InputError
from jikkyo.captions.study import panels
from jikkyo.captions.study.experiments import Comparison, Study, pooled
from jikkyo.captions.study.programmes import Clip, in_programmes, load_clips, read_phone_ctm
from jikkyo.captions.study.trials import run_trial, trials
from jikkyo.captions.sync import CaptionModel
from jikkyo.corpora.prepare import prepare_corpus
from jikkyo.features.frontend import read_front_end
from jikkyo.pipeline.experiment import Experiment
from jikkyo.pipeline.stages.captions import reference_file, reference_target
from jikkyo.pipeline.targets import Target
from jikkyo.scoring.panels import write_panels
from jikkyo.scoring.results import write_results

CODE = ("captions", "formats", "text")
RUNS_AS_JOB = True
OTHER_SENTENCES = 200
EXPERIMENTS: dict[str, tuple[str, Callable[[Study], Comparison]]] = {
    "1-states": ("Experiment I: the state that is scored", Study.scoring_states),
    "2-several-pairs": ("Experiment II: several pairs", Study.several_pairs),
    "3-misstatements": ("Experiment III: misstatements", Study.misstatements),
    "3-unknown-words": ("Experiment III: unknown words", Study.unknown_words),
    "3-wrong-readings": ("Experiment III: wrong readings", Study.wrong_readings),
}


def check(experiment: Experiment) -> None:
    settings = experiment.recipe.captions
    if settings and experiment.recipe.speech and (given := reference_file(experiment, settings)):
        read_phone_ctm(given)


def targets(experiment: Experiment) -> Iterator[Target]:
    recipe, work = experiment.recipe, experiment.work
    settings, speech = recipe.captions, experiment.speech_folder
    if settings is None or speech is None:
        return
    yield reference_target(experiment, settings)
    model = settings.acoustic
    reference = reference_file(experiment, settings) or work.caption_reference / "phones.ctm"
    inputs = [work.acoustic(model), work.front_end(recipe.features_of(model)), speech, reference]

    @cache
    def caption_model() -> CaptionModel:
        units = recipe.lexicon_settings(recipe.lexicon_of(model))
        trained = read_front_end(inputs[1]), [read_system(inputs[0])], experiment.language()
        return CaptionModel(*trained, units.silence_phone, units.units == "syllables")

    corpus = cache(partial(prepare_corpus, speech, recipe.corpus))

    @cache
    def clips() -> list[Clip]:
        rate = caption_model().front_end.settings.mfcc.sample_rate
        found = load_clips(corpus().test, read_phone_ctm(reference), caption_model().language, rate)
        if len(found) < 3:
            raise InputError("it has too few of the test utterances. Align those.", reference)
        ends = accumulate(clip.seconds for clip in found)
        return [clip for clip, end in zip(found, ends, strict=True) if end <= 60 * settings.minutes]

    @cache
    def studies() -> list[Study]:
        programmes = in_programmes(clips(), settings.programme_minutes)
        return [Study(caption_model(), programme, settings) for programme in programmes]

    def compare(name: str, out: Path) -> None:
        title, run = EXPERIMENTS[name]
        comparison = pooled(map(run, studies()))
        shown = [*panels.comparison_panels(title, comparison), panels.error_plot(comparison)]
        write_panels(out, shown[:2] if name.startswith("3") else shown)
        write_results(out / "results.tsv", panels.comparison_results(name[2:], comparison))

    def time_scripts(out: Path) -> None:
        studies.cache_clear()
        texts = list(dict.fromkeys(u.text for u in corpus().train.utterances if u.text))
        others = texts[:: 1 + len(texts) // OTHER_SENTENCES]
        every = trials(clips(), others, settings.seed)
        results = {trial.name: run_trial(caption_model(), trial, settings.sync) for trial in every}
        write_panels(out, [panels.trial_table(results)])
        write_results(out / "results.tsv", panels.trial_results(results))

    for name in EXPERIMENTS:
        paper = settings.model_dump(exclude={"sync"}), settings.sync.mean_seconds
        yield Target(work.root / "captions" / name, partial(compare, name), inputs, paper)
    yield Target(work.root / "captions" / "sync", time_scripts, inputs, settings)

"""Gather the pronunciations, and make a Kaldi lang directory for each set that trains a model."""

from collections.abc import Iterator
from functools import partial
from pathlib import Path

from jikkyo.kaldi.lang import write_lang
from jikkyo.model.lexicons import LexiconSettings, build_lang, phone_table
from jikkyo.pipeline.experiment import Experiment
from jikkyo.pipeline.prepared import merge_lexicons
from jikkyo.pipeline.targets import Target
from jikkyo.text.lexicon import write_lexicon


def targets(experiment: Experiment) -> Iterator[Target]:
    recipe, work = experiment.recipe, experiment.work
    given = work.corpus / "lexicon.txt"
    known = [experiment.prepared("adapt").folder, experiment.prepared("train").folder, work.text]
    sources = [folder / "lexicon.txt" for folder in known]  # not dev's or test's
    yield Target(
        work.pronunciations.parent,
        lambda out: write_lexicon(out / work.pronunciations.name, merge_lexicons(sources)),
        sources,
    )

    training = experiment.prepared("train").folder / "lexicon.txt"

    def make(words: Path, settings: LexiconSettings, out: Path) -> None:
        phones = phone_table(experiment.language(), merge_lexicons([training]), settings)
        write_lang(build_lang(merge_lexicons([words]), settings, phones), out)

    for folder, model in {experiment.lang(m): m for m in recipe.used_models()}.items():
        words = experiment.source(recipe.data_of(model)).folder / "lexicon.txt"
        settings = recipe.lexicon_settings(recipe.lexicon_of(model))
        inputs = [words, training, given]
        yield Target(
            folder, partial(make, words, settings), inputs, (settings, experiment.corpus.language)
        )

"""Turn the corpus, games and text into Kaldi data directories and sentences of words."""

from collections.abc import Iterator
from functools import cache, partial
from pathlib import Path

from jikkyo.base.errors import InputError
from jikkyo.corpora.prepare import prepare_corpus
from jikkyo.pipeline.experiment import Experiment
from jikkyo.pipeline.stages import prepare
from jikkyo.pipeline.stages.prepare import fold_of_corpus, fold_of_games
from jikkyo.pipeline.targets import Target

CODE = ("local",)


def check(experiment: Experiment) -> None:
    recipe = experiment.recipe
    if experiment.speech_folder is None:
        raise InputError(f"the {recipe.name} recipe needs a speech corpus. Give --speech DIR.")
    if experiment.games_folder is None and any(s.situation for s in recipe.systems.values()):
        raise InputError(
            f"the {recipe.name} recipe needs tagged games. Give --games DIR; "
            "`jikkyo simulate` makes such a folder."
        )
    for path in recipe.inputs:
        if not path.exists():
            raise InputError("no such file or folder. Correct the path.", path)
    if experiment.will_simulate:  # which takes minutes, so look at the user's part first
        prepare.check_given(experiment)


def targets(experiment: Experiment) -> Iterator[Target]:
    recipe, work = experiment.recipe, experiment.work
    speech, games = experiment.speech_folder, experiment.games_folder
    if speech is None:
        return
    fold = None if games else recipe.fold  # with games, it is they that a jackknife divides
    corpus = cache(lambda: fold_of_corpus(prepare_corpus(speech, recipe.corpus), fold))
    given = [speech, *filter(None, [recipe.lexicon])]
    reading = (str(speech), recipe.corpus, recipe.language, recipe.tokens, fold)
    yield Target(
        work.corpus,
        lambda out: prepare.describe_corpus(recipe, corpus(), out),
        given,
        reading,
    )

    wording = (experiment.corpus.language, experiment.sport_terms, recipe.tokens)
    lexicon, elsewhere = work.corpus / "lexicon.txt", prepare.audio_elsewhere(work.corpus)
    played = cache(lambda: fold_of_games(prepare.checked_games(experiment), recipe.fold))

    def from_corpus(name: str, out: Path) -> None:
        prepare.write_corpus_set(experiment, corpus(), name, out)

    def from_games(split: str, out: Path) -> None:
        prepare.write_games_set(experiment, played(), split, out)

    for name in experiment.prepared_sets:
        if games is None or name == "train":
            make = partial(from_corpus, name)
            yield Target(work.data(name), make, [speech, *elsewhere, lexicon], (reading, wording))
        else:
            make = partial(from_games, "train" if name == "adapt" else name)
            settings = (str(games), wording, experiment.rules, recipe.fold, recipe.has_hybrids)
            yield Target(work.data(name), make, [games, lexicon], settings)

    yield Target(
        work.text,
        lambda out: prepare.write_text_sources(experiment, played(), out),
        [*experiment.text_paths, *filter(None, [games]), lexicon],
        wording,
    )
    for name in (*recipe.scored_sets, *map(recipe.data_of, recipe.used_models())):
        experiment.source(name)  # a set that the data lacks is found now, not after training

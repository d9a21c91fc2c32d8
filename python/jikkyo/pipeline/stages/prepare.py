"""Stage 1: split a corpus, games and text into words, and divide them for a jackknife."""

import json
import logging
import os
import shutil
from collections.abc import Iterable, Iterator, Mapping, Sequence
from contextlib import suppress
from dataclasses import replace
from datetime import datetime
from pathlib import Path
from statistics import fmean

from jikkyo.base.errors import InputError
from jikkyo.base.files import write_lines, write_text
from jikkyo.corpora.checks import check_audio
from jikkyo.corpora.corpus import Corpus
from jikkyo.corpora.games import empty_splits, game_utterances, games_data, recording_id
from jikkyo.corpora.prepare import corpus_language, prepare_corpus
from jikkyo.features.extract import sample_speech
from jikkyo.features.snr import estimate_snr
from jikkyo.formats.background import Passage, games_manuscripts, read_background
from jikkyo.formats.games import Game, read_games
from jikkyo.formats.problems import gathering, raise_together
from jikkyo.formats.roster import name_terms, read_roster
from jikkyo.kaldi.datadir import DataDir, Utterance, merge, write_data_dir
from jikkyo.pipeline.experiment import Experiment
from jikkyo.pipeline.prepared import UNHEARD, CorpusInfo, write_column, write_games, write_sentences
from jikkyo.pipeline.recipe import Jackknife, Recipe
from jikkyo.scoring.jackknife import FoldUnit, balanced_folds
from jikkyo.sport.reference import follow
from jikkyo.text.kana import mora_lexicon
from jikkyo.text.language import Language, guess_language
from jikkyo.text.lexicon import read_lexicon, write_lexicon

log = logging.getLogger(__name__)

Games = Mapping[str, Sequence[Game]]  # by split
_LANGUAGE_OPTION = "--set language="
_ELSEWHERE = "audio-elsewhere.txt"


def check_given(experiment: Experiment) -> None:
    """Refuse bad input of the user's before stage 0 spends minutes on synthesis."""
    recipe = experiment.recipe
    if recipe.speech:
        corpus = prepare_corpus(recipe.speech, recipe.corpus)
        corpus_language(corpus, recipe.language, _LANGUAGE_OPTION, recipe.speech)
    if recipe.games:
        checked_games(experiment)
    next(read_background(recipe.text), None)


def checked_games(experiment: Experiment) -> Games:
    """The games, with every bad row, broken rule and missing recording listed in one error."""
    folder, sport = experiment.games_folder, experiment.sport
    if folder is None:
        return {}
    problems: list[InputError] = []
    games = read_games(folder, problems=problems)
    raise_together(problems)
    problems += empty_splits(games, folder)
    for split, part in games.items():
        check_audio(games_data(_heard(experiment.recipe, split, part), problems), problems)
        if sport:
            for game in part:
                with gathering(problems):
                    follow(sport, game.lead_in + game.rows, game.path)
    learns = any(system.situation for system in experiment.recipe.systems.values())
    tagged = [row.events for game in games["train"] for row in game.rows]
    if sport and learns and tagged and not any(tagged):
        cause = "no training row has an event. Fill the column 'event' with:"
        problems.append(InputError(f"{cause} {', '.join(sport.coarse_events)}.", folder))
    raise_together(problems)
    return games


def _heard(recipe: Recipe, split: str, games: Sequence[Game]) -> Sequence[Game]:
    """The games that need audio. A hybrid model works unadapted, so its training games do not."""
    return [g for g in games if g.audio] if split == "train" and recipe.has_hybrids else games


def without_missing_audio(recipe: Recipe) -> Recipe:
    """The recipe as it can be run. If no training game has audio, no model is adapted to them."""
    simulated = recipe.simulate.games
    has_audio = not simulated or simulated.train.audio
    if recipe.games and recipe.has_hybrids:
        with suppress(InputError):  # stage 1 lists what is wrong
            has_audio = any(game.audio for game in read_games(recipe.games)["train"])
    if has_audio or not recipe.has_hybrids:
        return recipe

    def usable(model: str) -> str:
        lineage = recipe.lineage(model)
        lacking = [
            n
            for n, m in enumerate(lineage)
            if recipe.set_entry(recipe.data_of(m)).source == "adapt"
        ]
        return lineage[min(max(lacking, default=-1) + 1, len(lineage) - 1)]

    systems = dict(recipe.systems)
    for name, system in recipe.systems.items():
        acoustic = usable(system.acoustic)
        excited = system.excited if system.excited == usable(system.excited or acoustic) else None
        if (acoustic, excited) != (system.acoustic, system.excited):
            note = f"{system.description} (here not adapted: train has no audio)".strip()
            changes = {"acoustic": acoustic, "excited": excited, "description": note}
            systems[name] = system.model_copy(update=changes)
    if systems != recipe.systems:
        log.warning("no game in train has audio, so no model is adapted to the announcer")
    return recipe.model_copy(update={"systems": systems})


def describe_corpus(recipe: Recipe, corpus: Corpus, out: Path) -> None:
    """Write what later stages need to know of the corpus, such as its language."""
    language = corpus_language(corpus, recipe.language, _LANGUAGE_OPTION, recipe.speech)
    sets = (*corpus.sets, *corpus.extra_tests)
    info = CorpusInfo(language=language, sets=sets, synthetic=corpus.synthetic)
    write_text(out / "info.json", info.model_dump_json() + "\n")
    write_lines(out / _ELSEWHERE, sorted(_audio_outside(corpus, recipe.speech)))
    given = (corpus.lexicon or {}) | (read_lexicon(recipe.lexicon) if recipe.lexicon else {})
    if given:
        write_lexicon(out / "lexicon.txt", given)
    if lm := corpus.mora_lm if recipe.tokens == "morae" else corpus.lm:
        shutil.copyfile(lm, out / "lm.arpa")


def audio_elsewhere(described: Path) -> list[Path]:
    """The corpus's audio files that lie outside its folder, as those of a `wav.scp` may."""
    listed = described / _ELSEWHERE
    lines = listed.read_bytes().splitlines() if listed.exists() else ()
    return [Path(os.fsdecode(line)) for line in lines]


def _audio_outside(corpus: Corpus, folder: Path | None) -> set[str]:
    paths = (source.path for data in corpus.sets.values() for source in data.recordings.values())
    resolved = (path.resolve() for path in paths if path)
    return {str(path) for path in resolved if folder and not path.is_relative_to(folder)}


def write_corpus_set(experiment: Experiment, corpus: Corpus, name: str, out: Path) -> None:
    """Write one set of the corpus as a `PreparedSet`."""
    data = {**corpus.sets, **corpus.extra_tests}[name]
    _write_set(experiment, experiment.language(), data, corpus.seconds, corpus.morae, out)


def write_games_set(experiment: Experiment, games: Games, split: str, out: Path) -> None:
    """Write one split of the games as a `PreparedSet`."""
    data = games_data(_heard(experiment.recipe, split, games[split]))
    language, silent = experiment.language(_names(games)), [g for g in games[split] if not g.audio]
    spoken = guess_language(row.text for game in games[split] for row in game.rows)
    if spoken and spoken != language.code[:2]:
        cause = f"the {split} games are in '{spoken}', and the speech corpus in '{language.code}'."
        raise InputError(f"{cause} Give a corpus in their language.", experiment.games_folder)
    if silent and data.utterances:
        log.warning(
            "these games have no audio, so only their text is used: %s",
            ", ".join(game.name for game in silent),
        )
    unheard = [utterance for game in silent for utterance in game_utterances(game)]
    _write_set(experiment, language, data, check_audio(data), {}, out, unheard)
    write_games(out, games[split])
    rosters = {recording_id(game): _as_words(language, _roster(game)) for game in games[split]}
    write_column(out / "rosters", rosters)


def write_text_sources(experiment: Experiment, games: Games, out: Path) -> None:
    """Write the background text, the manuscripts and the rosters' names, as words."""
    names, folder = _names(games), experiment.games_folder
    language = experiment.language(names)
    players = _as_words(language, names)
    vocabulary = set(players)

    def split(
        passages: Iterable[Passage],
    ) -> Iterator[tuple[str | None, datetime | None, list[str]]]:
        for passage in passages:
            if words := _tokens(experiment, language, passage.text):
                vocabulary.update(words)
                yield passage.label, passage.time, words

    write_sentences(out / "background.tsv", split(read_background(experiment.text_paths)))
    write_sentences(out / "manuscripts.tsv", split(games_manuscripts(folder) if folder else ()))
    write_lines(out / "names.txt", players)
    write_text(out / "names.json", json.dumps(names, ensure_ascii=False, sort_keys=True) + "\n")
    _write_pronunciations(experiment, language, vocabulary, out)


def _write_set(
    experiment: Experiment,
    language: Language,
    data: DataDir,
    seconds: Mapping[str, float],
    known_morae: Mapping[str, Sequence[str]],
    out: Path,
    unheard: Sequence[Utterance] = (),
) -> None:
    utterances = data.utterances
    if experiment.recipe.tokens == "morae":
        words = {u.id: known_morae.get(u.id) or language.morae(u.text) for u in utterances}
    else:
        words = {u.id: language.words(u.text) for u in utterances}
    if utterances or not unheard:
        write_data_dir(out, data.subset(replace(u, text=" ".join(words[u.id])) for u in utterances))
    if unheard:
        read = {u.id: _tokens(experiment, language, u.text) for u in unheard}
        write_column(out / UNHEARD, read)
        words |= read
    write_column(out / "utt2dur", {u.id: [f"{seconds[u.id]:.3f}"] for u in utterances})
    if known_morae:
        write_column(out / "morae", {key: known_morae[key] for key in words if key in known_morae})
    vocabulary = {word for sentence in words.values() for word in sentence}
    if unreadable := _write_pronunciations(experiment, language, vocabulary, out):
        log.warning(
            "%d words have no reading, such as %s; a roster or `lexicon` can give them one",
            *(len(unreadable), ", ".join(unreadable[:5])),
        )


def _tokens(experiment: Experiment, language: Language, text: str) -> list[str]:
    return language.morae(text) if experiment.recipe.tokens == "morae" else language.words(text)


def _write_pronunciations(
    experiment: Experiment, language: Language, vocabulary: set[str], out: Path
) -> list[str]:
    if experiment.recipe.tokens == "morae":
        lexicon = mora_lexicon()
        others, unreadable = language.lexicon(vocabulary - lexicon.keys())
        lexicon = lexicon | others
    else:
        lexicon, unreadable = language.lexicon(vocabulary)
    write_lexicon(out / "lexicon.txt", lexicon)
    write_lines(out / "unreadable.txt", unreadable)
    return unreadable


def _roster(game: Game) -> dict[str, str | None]:
    return name_terms(read_roster(game.roster)) if game.roster else {}


def _names(games: Games) -> dict[str, str | None]:
    """A roster is published before its game, so those of the test games may be used too."""
    names: dict[str, str | None] = {}
    for game in (game for part in games.values() for game in part):
        names |= {name: names.get(name) or reading for name, reading in _roster(game).items()}
    return names


def _as_words(language: Language, names: Iterable[str]) -> list[str]:
    return sorted({words[0] for words in map(language.words, names) if len(words) == 1})


_RATE = 16000
_DEV_PARTS = 5  # one such part of what is not tested is held out for tuning


def fold_of_corpus(corpus: Corpus, jackknife: Jackknife | None) -> Corpus:
    """Divide a corpus anew for one fold of a jackknife.

    A speaker stays together. Its source is the set that the corpus had it in.
    """
    if jackknife is None or jackknife.fold is None:
        return corpus
    whole = merge(corpus.sets.values())
    sources = {speaker: name for name, data in corpus.sets.items() for speaker in data.speakers}
    spoken: dict[str, list[Utterance]] = {}
    for utterance in whole.utterances:
        spoken.setdefault(utterance.speaker, []).append(utterance)
    matches = [_match(name, whole.subset(said), (), sources[name]) for name, said in spoken.items()]
    train, dev, test = (
        whole.subset(u for match in part for u in spoken[match.name])
        for part in _divide(matches, jackknife.folds, jackknife.fold)
    )
    return replace(corpus, train=train, dev=dev, test=test, extra_tests={})


def fold_of_games(
    games: Mapping[str, Sequence[Game]], jackknife: Jackknife | None
) -> Mapping[str, Sequence[Game]]:
    """Divide the games anew for one fold of a jackknife. Without a fold, they stay."""
    if not games or jackknife is None or jackknife.fold is None:
        return games
    whole = _rejoined(game for part in games.values() for game in part)
    matches = [
        _match(key, games_data([game]), game.teams, game.source or game.announcer or "")
        for key, game in whole.items()
    ]
    parts = _divide(matches, jackknife.folds, jackknife.fold)
    splits = zip(("train", "dev", "test"), parts, strict=True)
    return {split: [whole[match.name] for match in part] for split, part in splits}


def _rejoined(games: Iterable[Game]) -> dict[str, Game]:
    """The last part of a game that was divided by time holds all of its rows."""
    joined = (replace(game, rows=game.lead_in + game.rows, lead_in=()) for game in games)
    return {recording_id(game): game for game in sorted(joined, key=lambda game: len(game.rows))}


def _match(name: str, data: DataDir, teams: tuple[str, ...], source: str) -> FoldUnit:
    snr = fmean(estimate_snr(samples, _RATE) for samples in sample_speech(data, _RATE))
    return FoldUnit(name, len(data.utterances), snr, teams, source)


def _divide(matches: Sequence[FoldUnit], folds: int, fold: int) -> tuple[list[FoldUnit], ...]:
    """Train, dev and test."""
    parts = balanced_folds(matches, folds)
    test = parts.pop(fold - 1)
    rest = [match for part in parts for match in part]
    dev = min(balanced_folds(rest, min(_DEV_PARTS, len(rest))), key=_amount)
    return [match for match in rest if match not in dev], dev, test


def _amount(matches: Sequence[FoldUnit]) -> int:
    return sum(match.amount for match in matches)

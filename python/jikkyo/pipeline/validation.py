"""Everything that is wrong with a corpus or a games folder, and what it holds."""

from collections import Counter
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from pathlib import Path

from jikkyo.base.errors import InputError
from jikkyo.corpora.checks import check_audio
from jikkyo.corpora.corpus import CorpusSettings
from jikkyo.corpora.games import empty_splits, game_utterances, games_data
from jikkyo.corpora.prepare import corpus_language, find_layout, read_corpus, with_every_set
from jikkyo.formats.background import games_manuscripts
from jikkyo.formats.games import Game, read_game, read_games
from jikkyo.formats.problems import gathering
from jikkyo.formats.roster import name_terms, read_roster
from jikkyo.kaldi.datadir import Utterance
from jikkyo.sport.reference import follow
from jikkyo.sport.rules import Sport, likeliest_sport
from jikkyo.text.language import Language, guess_language
from jikkyo.text.lexicon import Lexicon

_SHORTEST_PHONE = 0.03  # seconds: three HMM states of one frame each


@dataclass(frozen=True)
class SetSummary:
    name: str
    utterances: int
    speakers: int
    hours: float
    words: int
    excited: int


@dataclass
class Findings:
    """`problems` stop a run. `warnings` do not, but cost it some speech."""

    description: str = ""
    sets: list[SetSummary] = field(default_factory=list)
    unreadable: Counter[str] = field(default_factory=Counter)  # words without a reading
    warnings: list[InputError] = field(default_factory=list)
    problems: list[InputError] = field(default_factory=list)


def validate(
    path: Path,
    sport: Sport | None = None,
    language: str | None = None,
    settings: CorpusSettings | None = None,
) -> Findings:
    """Check a corpus in any known layout, a games folder, or one game's transcript."""
    findings, settings = Findings(), settings or CorpusSettings()
    if path.is_file() and not _is_manifest(path):
        games = {path.stem: [read_game(path, findings.problems)]}
        _check_games(games, sport, language, findings)
        return findings
    layout, root = find_layout(path)
    if layout == "games_folder":
        splits = read_games(root, problems=findings.problems)
        if not findings.problems and any(game.audio for part in splits.values() for game in part):
            findings.problems += empty_splits(splits, root)
        _check_games(splits, sport, language, findings)
        games_manuscripts(root, findings.problems)
        return findings
    corpus = read_corpus(path, settings, findings.problems)
    sets = {name: data.utterances for name, data in corpus.sets.items() if data.utterances}
    if len(sets) == 1:
        sets = {"all": corpus.train.utterances}
    if not findings.problems:
        with gathering(findings.problems):
            with_every_set(corpus, settings, path)
    code = corpus.language or "en"  # to count the words by, if it is refused
    with gathering(findings.problems):
        code = corpus_language(corpus, language, "--language ", path)
    findings.description = f"{corpus.layout} corpus, language {code}"
    _summarise(sets, corpus.seconds, Language(code, user_lexicon=corpus.lexicon), findings)
    return findings


def _is_manifest(path: Path) -> bool:
    try:
        return bool(find_layout(path))
    except InputError:
        return False


def _check_games(
    splits: Mapping[str, Sequence[Game]], sport: Sport | None, code: str | None, findings: Findings
) -> None:
    games = [game for part in splits.values() for game in part]
    sets = {name: [u for g in part for u in game_utterances(g)] for name, part in splits.items()}
    code = _choose_language(code, sets, findings)
    sport = sport or likeliest_sport([e for game in games for row in game.rows for e in row.events])
    terms = dict(sport.terms(code)) if sport else {}
    for roster in sorted({game.roster for game in games if game.roster}):
        with gathering(findings.problems):
            terms |= name_terms(players := read_roster(roster, findings.problems))
            if sport:
                sport.scoreboard.check_roster(players)
    whole = {game.path: game.lead_in + game.rows for game in games}  # a later part replaces one
    if sport:
        for path, rows in whole.items():
            with gathering(findings.problems):
                follow(sport, rows, path)
    seconds = {u.id: (u.end or u.start) - u.start for part in sets.values() for u in part}
    if any(game.audio for game in games):
        for split, part in splits.items():
            heard = [game for game in part if game.audio or split != "train"]
            seconds |= check_audio(games_data(heard, findings.problems), findings.problems)
            cause = "this game has no audio, so only a recipe with a hybrid model can use it."
            findings.warnings += (
                InputError(cause, game.path) for game in part if game not in heard
            )
    elif games:
        cause = "no game has audio: enough for `jikkyo learn`, but not for a recipe."
        findings.warnings.append(InputError(cause))
    if games and not any(row.events for game in games for row in game.rows):
        cause = "no row has an event: enough for --speech, but not to learn the game from."
        findings.warnings.append(InputError(cause))
    kind = f"games of {sport.name}" if sport else "games without events"
    findings.description = f"{len(whole)} {kind}, language {code}"
    _summarise(sets, seconds, Language(code, terms), findings)


def _choose_language(
    code: str | None, sets: Mapping[str, Sequence[Utterance]], findings: Findings
) -> str:
    code = code or guess_language(u.text for part in sets.values() for u in part)
    if code is None:
        findings.warnings.append(InputError("the language is taken to be en. Give --language."))
    return code or "en"


def _summarise(
    sets: Mapping[str, Sequence[Utterance]],
    seconds: Mapping[str, float],
    language: Language,
    findings: Findings,
) -> None:
    said = [(name, u, language.words(u.text)) for name, part in sets.items() for u in part]
    counts = Counter(word for _, _, words in said for word in words)
    lexicon, unreadable = language.lexicon(counts)
    findings.unreadable = Counter({word: counts[word] for word in unreadable})
    for _, utterance, words in said:
        if flaw := _flaw(words, seconds.get(utterance.id), lexicon):
            cause = f"'{utterance.id}' {flaw}, and cannot be trained on."
            findings.warnings.append(InputError(cause, *(utterance.origin or ())))
    findings.sets = [
        SetSummary(
            name,
            utterances=len(part),
            speakers=len({u.speaker for u in part}),
            hours=sum(seconds.get(u.id, 0) for u in part) / 3600,
            words=sum(len(words) for owner, _, words in said if owner == name),
            excited=sum(u.emotion == "excited" for u in part),
        )
        for name, part in sets.items()
    ]


def _flaw(words: Sequence[str], seconds: float | None, lexicon: Lexicon) -> str | None:
    if not words:
        return "has no words"
    phones = sum(min(map(len, lexicon[word])) for word in words if word in lexicon)
    if seconds is not None and seconds < _SHORTEST_PHONE * phones:
        return f"has {phones} phones in {seconds:.2f} s, more than can be said"
    return None

"""Games as data directories. Each game is one recording and one speaker."""

from collections import Counter
from collections.abc import Iterable, Mapping, Sequence
from pathlib import Path

from jikkyo.base.errors import InputError
from jikkyo.formats.games import SPLITS, Game
from jikkyo.formats.problems import Problems, report
from jikkyo.kaldi.datadir import AudioSource, DataDir, Utterance, merge, safe_id, utterance_id


def recording_id(game: Game) -> str:
    """The split is part of it, because `train/game1` and `test/game1` are different games."""
    folder = game.path.parent.name.lower()
    return safe_id(f"{folder}_{game.name}" if folder in SPLITS else game.name)


def game_utterances(game: Game) -> list[Utterance]:
    """One for each of the game's rows, in their order, which is also the order of the ids."""
    key = recording_id(game)
    taken = Counter(utterance_id(key, key, row.start) for row in game.lead_in)
    utterances = []
    for row in game.rows:
        name = utterance_id(key, key, row.start)
        taken[name] += 1
        name += f"-{taken[name]:04d}" if taken[name] > 1 else ""  # two people start at once
        labels = row.text, row.emotion
        utterances.append(
            Utterance(name, key, key, row.start, row.end, *labels, origin=(game.path, row.line))
        )
    return utterances


def empty_splits(games: Mapping[str, Sequence[Game]], folder: Path) -> list[InputError]:
    """A problem for each of train, dev and test that has no game, since a recipe needs them all."""
    empty = (split for split, part in games.items() if not part)
    return [InputError(f"there are no {name} games. Add one to {name}/.", folder) for name in empty]


def games_data(games: Iterable[Game], problems: Problems = None) -> DataDir:
    parts = []
    for game in games:
        if game.audio is None:
            cause = f"this game has no audio. Put it beside the table, as {game.path.stem}.wav,"
            report(problems, InputError(f"{cause} .flac, .mp3 or another format.", game.path))
        else:
            recordings = {recording_id(game): AudioSource(game.audio.absolute())}
            parts.append(DataDir(recordings, tuple(game_utterances(game))))
    return merge(parts)

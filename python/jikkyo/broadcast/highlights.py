"""The scenes of a game, ranked by the announcer's excitement, the play's rarity and its stakes.

score = confidence · surprise + swing + seconds of excited speech (up to a limit) + the highest
arousal, if that was measured. The surprise of an event is -ln of its share in the rules, plus one
if it settles something, as a third strike does. The swing is for what the scene does to the `lead`,
if the scoreboard derives one.
"""

import math
from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass

from jikkyo.base.errors import InputError
from jikkyo.formats.plain_text import fold
from jikkyo.sport.expressions import ExpressionError, parse_condition, unknown
from jikkyo.sport.plays import TimelinePlay, plays
from jikkyo.sport.rules import Sport
from jikkyo.sport.scoreboard import LEAD
from jikkyo.sport.timeline import Entry

_GAP = 3.0  # seconds of silence that end a scene
_REACH = 8.0  # seconds of calm commentary on each side that a scene may take in
_MOST_EXCITEMENT = 8.0  # seconds
_MOVE_SURPRISE = 3.0  # a move has no share; this is about that of a hit
_SCORES, _LEVELS, _GOES_AHEAD, _TURNS_ROUND = 1.5, 5.0, 6.0, 8.0
_NEW_TURN = "new_turn"  # rules may derive it, to say that another player is up


@dataclass(frozen=True)
class Scene:
    start: float
    end: float
    score: float
    events: tuple[str, ...]  # by their finest names
    state: Mapping[str, int | str]  # before the last of them
    excited_seconds: float
    text: str


def find_highlights(
    entries: Sequence[Entry],
    sport: Sport | None,
    *,
    events: Sequence[str] = (),
    where: str | None = None,
    name: str | None = None,
    excited: bool = False,
) -> list[Scene]:
    """The scenes that pass every filter, best first.

    One play of the scene must be among `events`, and meet the condition `where` in the state before
    it. `name` must be said in the scene or, if the rules derive `new_turn`, earlier in that turn.
    """
    spans = [(e.start, e.end) for e in entries if e.start is not None and e.end is not None]
    if len(spans) < len(entries):
        raise InputError("the timeline has no times. Make it from audio or a timed transcript.")
    is_wanted = _play_filter(sport, events, where) if entries else bool
    by_entry: list[list[TimelinePlay]] = [[] for _ in entries]
    for play in plays(sport, entries) if sport else ():
        by_entry[play.entry].append(play)
    scenes, turn_start = [], 0
    for first, last in _scene_spans(entries, spans, list(map(bool, by_entry))):
        played = [play for index in range(first, last + 1) for play in by_entry[index]]
        scene = _scene(entries[first : last + 1], spans[first : last + 1], played, sport)
        has_turns = sport is not None and _NEW_TURN in sport.scope
        said = "".join(e.text for e in entries[turn_start if has_turns else first : last + 1])
        if sport and has_turns and played and sport.value(played[-1].after, _NEW_TURN):
            turn_start = played[-1].entry + 1
        if (
            (not (events or where) or any(map(is_wanted, played)))
            and (not name or _comparable(name) in _comparable(said))
            and (not excited or scene.excited_seconds)
        ):
            scenes.append(scene)
    return sorted(scenes, key=lambda scene: -scene.score)


def _comparable(text: str) -> str:
    return "".join(fold(text).casefold().split())


def _play_filter(
    sport: Sport | None, events: Sequence[str], where: str | None
) -> Callable[[TimelinePlay], bool]:
    if sport is None:
        if events or where:
            raise InputError("this timeline follows no sport, so it has no events or state.")
        return bool
    scoreboard, known = sport.scoreboard, [*sport.events, *sport.scoreboard.rules.moves]
    for event in events:
        if event not in known:
            raise InputError(unknown(f"{sport.name} event", event, set(known)))
    try:
        condition = parse_condition(where, scoreboard.standing) if where else None
    except ExpressionError as error:
        raise InputError(f"in the condition '{where}': {error}") from None
    return lambda play: (
        (not events or not {play.event, play.detail}.isdisjoint(events))
        and (condition is None or bool(condition.evaluate((*play.before, *play.board_before))))
    )


def _scene_spans(
    entries: Sequence[Entry], spans: Sequence[tuple[float, float]], is_play: Sequence[bool]
) -> Iterator[tuple[int, int]]:
    """The first and last entry around each play or burst of excitement."""

    def joins(index: int) -> bool:
        return 0 < index < len(entries) and spans[index][0] - spans[index - 1][1] <= _GAP

    index = free = 0
    while index < len(entries):
        if not is_play[index] and entries[index].emotion != "excited":
            index += 1
            continue
        first = last = index
        has_play = is_play[index]
        while first > free and joins(first) and spans[index][0] - spans[first - 1][0] <= _REACH:
            first -= 1
        while joins(last + 1) and not (has_play and is_play[last + 1]):
            if entries[last + 1].emotion == "excited" or is_play[last + 1]:
                index, has_play = last + 1, has_play or is_play[last + 1]
            elif spans[last + 1][1] - spans[index][1] > _REACH:
                break
            last += 1
        yield first, last
        free, index = index + 1, last + 1


def _scene(
    entries: Sequence[Entry],
    spans: Sequence[tuple[float, float]],
    played: Sequence[TimelinePlay],
    sport: Sport | None,
) -> Scene:
    pairs = zip(entries, spans, strict=True)
    excitement = sum(end - start for entry, (start, end) in pairs if entry.emotion == "excited")
    surprise, state = 0.0, entries[-1].state
    if sport and played:
        confidence = min(entry.confidence for entry in entries if entry.events or entry.details)
        surprise = confidence * max(_surprise(sport, play) for play in played)
        surprise += max(_swing(sport, play) for play in played)
        last = played[-1]
        state = sport.describe(last.before) | sport.scoreboard.describe(last.board_before)
    arousal = max(0.0, *(entry.arousal or 0.0 for entry in entries))
    return Scene(
        start=spans[0][0],
        end=max(end for _, end in spans),
        score=round(surprise + min(excitement, _MOST_EXCITEMENT) + arousal, 2),
        events=tuple(play.detail or play.event for play in played),
        state=state,
        excited_seconds=round(excitement, 2),
        text=" ".join(entry.text for entry in entries),
    )


def _swing(sport: Sport, play: TimelinePlay) -> float:
    before = sport.scoreboard.derived(LEAD, play.before, play.board_before)
    after = sport.scoreboard.derived(LEAD, play.after, play.board_after)
    if before * after < 0:
        return _TURNS_ROUND
    if before == after:
        return 0.0
    return _SCORES if before and after else _GOES_AHEAD if after else _LEVELS


def _surprise(sport: Sport, play: TimelinePlay) -> float:
    if not play.event:
        return _MOVE_SURPRISE
    total = sum(sport.events[name].share for name in sport.coarse_events)
    is_decisive = bool(play.detail) and sport.events[play.detail].implied
    return math.log(total / max(sport.events[play.event].share, 1e-4 * total)) + is_decisive

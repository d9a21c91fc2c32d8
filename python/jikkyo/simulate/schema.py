"""The shape of a phrase file. docs/simulation.md explains each field."""

from typing import Annotated, Literal

from pydantic import BeforeValidator, Field

from jikkyo.base.settings import Settings

PHRASES_VERSION = 2

Chance = Annotated[float, Field(ge=0, le=1)]
Seconds = Annotated[float, Field(ge=0, le=120)]
Formula = str | int


def _lines(value: object) -> object:
    """A block of text holds one phrasing a line, which spares YAML's quotes."""
    return (
        [line for line in value.splitlines() if line.strip()] if isinstance(value, str) else value
    )


def _groups(value: object) -> object:
    """Phrasings with no condition are one group."""
    items = _lines(value)
    if not isinstance(items, list):
        return items
    plain = [item for item in items if not isinstance(item, dict)]
    return [item for item in items if isinstance(item, dict)] + [{"say": plain}] * bool(plain)


class Group(Settings):
    """Phrasings that may be used while a condition holds."""

    when: Formula = 1
    say: Annotated[tuple[str, ...], BeforeValidator(_lines), Field(min_length=1)]


Pool = Annotated[tuple[Group, ...], BeforeValidator(_groups), Field(min_length=1)]


class Beat(Settings):
    """One thing that may be said at a point in the cycle of a play."""

    say: str | None = None  # a pool; a call without one passes in silence
    when: Formula = 1
    chance: Chance = 1.0
    voice: Literal["announcer", "analyst"] = "announcer"
    join: Chance = 0.0  # of running on from the last utterance
    gap: tuple[Seconds, Seconds] = (0.3, 1.5)
    lively: bool = False  # excited if the play was
    small_talk: bool = False  # real commentary, if given, is spoken in its place
    then: tuple["Beat", ...] = ()


class Move(Beat):
    """How a move of the rules' scoreboard is told.

    `when` and `chance` say how often it comes before a play in a game that has no record.
    """

    move: str
    say: str


class Odds(Settings):
    """A probability that applies while a condition holds."""

    when: Formula = 1
    chance: Chance = 1.0


class Script(Settings):
    """What is said before, at and after each play."""

    wait: tuple[Seconds, Seconds] = (2.0, 6.0)  # between plays
    rest: Formula = 1  # when to take the long silence that the rules allow
    before: tuple[Beat, ...] = ()
    lead: tuple[Beat, ...] = ()  # left out if the play passes in silence
    calls: tuple[Beat, ...] = ()  # the first that applies; else the pool named after the event
    after: tuple[Beat, ...] = ()
    moves: tuple[Move, ...] = ()
    excitement: tuple[Odds, ...] = ()  # the first whose condition holds


class Role(Settings):
    """A part that players take in turn, such as the batter's."""

    home: Formula  # whether the home team fills it
    first: int = Field(1, ge=1, le=50)  # places in the line-up
    last: int = Field(1, ge=1, le=50)
    next: Formula = 0  # after a play on which this holds, the team's next player steps in
    random: bool = False  # anyone, anew for each play


class Recall(Settings):
    when: Formula = 1
    same: str | None = None  # a role that the same player must have had


class Phrases(Settings):
    """A whole phrase file."""

    version: int = Field(ge=1)
    language: str = Field(pattern=r"^[a-z]{2,3}(-[a-z0-9]+)*$")
    comma: str = ", "
    fillers: tuple[str, ...] = ()
    names: dict[str, str | None] = Field(default_factory=dict)  # with readings
    readings: dict[str, str] = Field(default_factory=dict)  # what the synthesiser would misread
    teams: tuple[str, ...] = ()
    cast: dict[str, Role] = Field(default_factory=dict)
    memory: dict[str, Formula] = Field(default_factory=dict)
    odds: dict[str, Formula] = Field(default_factory=dict)
    may_stop: Formula = 1
    game_over: Formula = 0
    slips: tuple[str, ...] = ()
    marks: dict[str, tuple[str, ...]] = Field(default_factory=dict)  # words that call each event
    recalls: dict[str, Recall] = Field(default_factory=dict)
    script: Script = Script()
    tables: dict[str, dict[int | str, str]] = Field(default_factory=dict)
    words: dict[str, Pool] = Field(default_factory=dict)  # the same in every split
    phrases: dict[str, Pool] = Field(default_factory=dict)  # dealt among train, dev and test

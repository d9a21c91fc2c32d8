"""The shape of a rules file. docs/rules.md explains each field."""

from typing import Annotated, Literal

from pydantic import Field

from jikkyo.base.settings import Settings

RULES_VERSION = 2

Name = Annotated[str, Field(pattern=r"^[^\W\d]\w*$", max_length=60)]
Count = Annotated[int, Field(ge=-9999, le=9999)]
Claim = dict[str, int | str]


class VariableRules(Settings):
    min: Count = 0
    max: Count | None = None
    values: tuple[Name, ...] = ()
    initial: Count | str | None = None
    hidden: bool = False  # followed, but left out of timelines
    tally: bool = False  # only counts what happens, so the search need not carry it


class Branch(Settings):
    condition: str = Field(alias="if")
    then: tuple["str | Branch", ...]
    otherwise: tuple["str | Branch", ...] = Field((), alias="else")


Effects = tuple[str | Branch, ...]


class EventRules(Settings):
    refines: str | None = None
    when: str | None = None
    do: Effects = ()
    pitch: bool | None = None
    share: float = Field(1.0, gt=0)
    implied: bool = False
    lingers: float = Field(0.0, ge=0)  # for about so many seconds it is still talked of
    also: tuple[str, ...] = ()  # other events whose words may be used of this one


class CueRules(Settings):
    say: tuple[str, ...] = Field(min_length=1)
    event: str | tuple[str, ...] = ()
    strength: float = Field(6.0, ge=-10, le=30)  # log odds that the event has just happened
    final: bool = False  # nothing said later changes this call
    role: Literal["windup", "delivery", "hint", "aside", "retract"] | None = None
    whole: bool = False  # a space inside it makes it something else
    excitement: float = Field(0.0, ge=-10, le=10)  # added to the log odds of `excited`
    state: Claim = Field(default_factory=dict)
    timing: Literal["before", "after", "spoken"] = "spoken"
    trust: float = Field(0.9, gt=0, lt=1)
    either_order: bool = False

    def __hash__(self) -> int:
        return hash(self.say)  # pydantic's would fail on `state`


class SignRules(Settings):
    """Words that go with some plays or states, to a degree that is fitted. They call nothing."""

    say: tuple[str, ...] = Field(min_length=1)
    event: str | tuple[str, ...] = ()
    state: Claim = Field(default_factory=dict)
    by_sound: bool = False  # it stands for other words that sound like these


class LanguageRules(Settings):
    spaces: bool = True  # whether words are written with spaces between them
    prompt: str = ""  # some commentary, which shows a pretrained recogniser how terms are written
    topic: tuple[str, ...] = ()  # words that tell this sport from others
    keywords: tuple[str, ...] = ()
    terms: dict[str, str | None] = Field(default_factory=dict)
    ontology: dict[str, tuple[str, ...]] = Field(default_factory=dict)
    numbers: dict[Name, dict[int | str, str]] = Field(default_factory=dict)
    phrases: dict[Name, str] = Field(default_factory=dict)
    cues: tuple[CueRules, ...] = ()
    signs: dict[str, SignRules] = Field(default_factory=dict)


class PauseRules(Settings):
    seconds: float = Field(gt=0)
    state: Claim


class PaceRules(Settings):
    seconds: float = Field(ge=1, le=600)  # from one pitch to the next, as a rule
    traffic: dict[str, int] = Field(default_factory=dict)  # players that an event leaves in play


Formula = str | int
Odds = Formula | dict[Count, Formula]  # one value, or each value's share


class NumberRules(Settings):
    """Something that a play carries, such as its runs."""

    min: Count = 0
    max: Count
    when: Formula = 1  # where this does not hold, it is 0
    usual: Odds = 0  # in a play that gives no odds for it


class MoveRules(Settings):
    """A change of the scoreboard between events."""

    when: Formula = 1
    numbers: dict[Name, Odds] = Field(default_factory=dict)
    possible: Formula = 1  # of its numbers, besides the scoreboard's own condition
    do: Effects = ()  # after the scoreboard's own
    unheard: Formula = 0  # the percentage of chances at which it happens and nobody says so


class RemarkRules(Settings):
    when: Formula
    chance: float = Field(gt=0, lt=1)  # that the scoreboard is spoken of after such a play


class RoleRules(Settings):
    home: Formula  # whether the home side fills it
    places: int = Field(0, ge=0, le=30)  # in its order; 0 if it is held until someone takes over
    next: Formula = 0  # after a pitch on which this holds, the next in the order is up
    missed: str | None = None  # the play of a turn that only the order shows to have passed


class ScoreboardCue(Settings):
    say: tuple[str, ...] = Field(min_length=1)
    follows: tuple[str, ...] = ()  # it counts only straight after one of these
    move: str | None = None
    state: Claim = Field(default_factory=dict)
    holds: str | None = None
    strength: float = Field(9.0, gt=0, le=30)  # the cost in nats of its being untrue
    timing: Literal["before", "after", "spoken"] = "spoken"
    change: bool = False  # whoever it names has only now come into the game


class ScoreboardLanguage(Settings):
    numbers: dict[Name, dict[int | str, str]] = Field(default_factory=dict)
    phrases: dict[Name, str] = Field(default_factory=dict)
    not_names: str = ""  # a template for words that might be taken for names
    cues: tuple[ScoreboardCue, ...] = ()


class PageRules(Settings):
    period: str | None = None  # the variable whose values are the line score's columns
    totals: tuple[str, ...] = ()  # its rows
    diamond: tuple[str, str, str] | None = None


class ScoreboardRules(Settings):
    """What follows from the events without affecting them. It has a search of its own."""

    state: dict[Name, VariableRules] = Field(default_factory=dict, max_length=32)
    numbers: dict[Name, NumberRules] = Field(default_factory=dict, max_length=16)
    derived: dict[Name, Formula] = Field(default_factory=dict)
    possible: Formula = 1
    do: Effects = ()
    plays: dict[Name, dict[Name, Odds]] = Field(default_factory=dict)
    moves: dict[Name, MoveRules] = Field(default_factory=dict, max_length=32)
    remarks: tuple[RemarkRules, ...] = ()
    roles: dict[Name, RoleRules] = Field(default_factory=dict, max_length=8)
    page: PageRules = PageRules()
    languages: dict[str, ScoreboardLanguage] = Field(default_factory=dict)


class Rules(Settings):
    version: int = Field(ge=1)
    name: str
    state: dict[Name, VariableRules] = Field(min_length=1, max_length=64)
    scored: tuple[str, ...] = ()
    derived: dict[Name, str | int] = Field(default_factory=dict)
    procedures: dict[Name, Effects] = Field(default_factory=dict)
    events: dict[Name, EventRules] = Field(min_length=1, max_length=200)
    pause: PauseRules | None = None
    pace: PaceRules | None = None
    sides_by_play: bool = False  # the play, not a roster, says which side is `home`
    quiet: float = Field(0.5, gt=0, lt=1)  # the share of utterances that report no event
    languages: dict[str, LanguageRules] = Field(default_factory=dict)
    scoreboard: ScoreboardRules = ScoreboardRules()

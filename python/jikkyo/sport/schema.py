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


class PauseRules(Settings):
    seconds: float = Field(gt=0)
    state: Claim


class Rules(Settings):
    version: int = Field(ge=1)
    name: str
    state: dict[Name, VariableRules] = Field(min_length=1, max_length=64)
    scored: tuple[str, ...] = ()
    derived: dict[Name, str | int] = Field(default_factory=dict)
    procedures: dict[Name, Effects] = Field(default_factory=dict)
    events: dict[Name, EventRules] = Field(min_length=1, max_length=200)
    pause: PauseRules | None = None
    quiet: float = Field(0.5, gt=0, lt=1)  # the share of utterances that report no event
    languages: dict[str, LanguageRules] = Field(default_factory=dict)

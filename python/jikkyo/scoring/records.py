"""What an experiment's systems said, beside what they should have said."""

from collections.abc import Container, Iterator, Mapping
from dataclasses import dataclass, field, replace
from pathlib import Path
from typing import Self

from jikkyo.scoring._stored import read_record, write_record
from jikkyo.sport.accuracy import JudgedPitch

VERSION = 1


@dataclass(frozen=True)
class Reference:
    """What was really said in one utterance. `snr` is in dB."""

    id: str
    words: tuple[str, ...]
    morae: tuple[str, ...] = ()
    emotion: str | None = None
    snr: float | None = None
    group: str | None = None  # shared by copies of one recording, which are not independent


@dataclass(frozen=True)
class SystemHypothesis:
    """What one system recognised in one utterance."""

    words: tuple[str, ...]
    morae: tuple[str, ...] = ()
    emotion: str | None = None


@dataclass(frozen=True)
class Output:
    """All that one system recognised in one set."""

    utterances: Mapping[str, SystemHypothesis]
    pitches: tuple[JudgedPitch, ...] = ()


@dataclass(frozen=True)
class ScoredSet:
    """A dev or test set: its references, and each system's output by name."""

    name: str
    references: tuple[Reference, ...]
    outputs: Mapping[str, Output]
    synthetic: bool = False

    def pairs(self, system: str) -> Iterator[tuple[Reference, SystemHypothesis]]:
        """Every reference. Where the system gave nothing, all its words are deletions."""
        heard = self.outputs[system].utterances
        return ((said, heard.get(said.id, SystemHypothesis(()))) for said in self.references)

    def part(self, name: str, references: tuple[Reference, ...], games: Container[str]) -> Self:
        """A set of some of the references, and of the pitches of some recordings."""
        outputs = {
            system: Output(
                {r.id: output.utterances[r.id] for r in references if r.id in output.utterances},
                tuple(pitch for pitch in output.pitches if pitch.recording in games),
            )
            for system, output in self.outputs.items()
        }
        return replace(self, name=name, references=references, outputs=outputs)


@dataclass(frozen=True)
class SystemInfo:
    """What the report says of a system, and which other it is compared with."""

    name: str
    description: str = ""
    after: str | None = None  # the system that this one is a step from; by default the one before
    situation_pass: bool = False


@dataclass(frozen=True)
class Evaluation:
    """An experiment's references and outputs, from which every metric can be computed."""

    recipe: str
    systems: tuple[SystemInfo, ...]
    sets: tuple[ScoredSet, ...]
    keywords: tuple[str, ...] = ()
    categories: Mapping[str, tuple[str, ...]] = field(default_factory=dict)
    notes: tuple[str, ...] = ()

    def steps(self, scored: ScoredSet) -> list[tuple[str, str]]:
        """Each (before, after) of the systems that ran on a set."""
        ran = [system for system in self.systems if system.name in scored.outputs]
        previous = [None, *(system.name for system in ran)]
        steps = ((s.after or before, s.name) for s, before in zip(ran, previous, strict=False))
        return [(before, name) for before, name in steps if before and before in scored.outputs]


def write_evaluation(path: Path, evaluation: Evaluation) -> None:
    """Write `evaluation.json`."""
    write_record(path, evaluation, VERSION)


def read_evaluation(path: Path) -> Evaluation:
    """Read `evaluation.json`."""
    return read_record(path, Evaluation, VERSION)
